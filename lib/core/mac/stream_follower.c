/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/stream_follower.h"

#include "mac/pdu_list.h"

#include <math.h>

/* Steps of `hurry` for a late picture and a punctual one. They balance when about one in twenty is
 * late. */
#define HURRY_RISE 0.2
#define HURRY_FALL 0.01
/* Seconds between polls that only show a waiting receiver to be there. */
#define KEEP_ALIVE 0.5

dsc_status dsc_follower_init(dsc_stream_follower *follower, dsc_harq_receiver *harq,
                             dsc_model model, dsc_tray *tray)
{
    *follower = (dsc_stream_follower){harq, tray, model, .next_poll = -INFINITY, .hurry = 1};
    const size_t bytes = dsc_most_segment_bytes(model);
    for (int i = 0; tray && i < DSC_OPEN_SEGMENTS; i++) {
        harq->segments.latest[i].bytes = DSC_TAKE(&harq->pool, uint8_t, bytes + 1);
        harq->segments.latest[i].side = DSC_TAKE(&harq->pool, int8_t, 8 * bytes);
    }
    return dsc_pool_status(&harq->pool);
}

static bool is_over(const dsc_stream_follower *follower)
{
    return follower->news != DSC_SEGMENT_TAKEN && follower->news != DSC_SEGMENT_PENDING;
}

static bool can_open_one(const dsc_stream_follower *follower)
{
    return follower->announced - follower->finished <
           (follower->tray ? DSC_OPEN_SEGMENTS : DSC_OPEN_PICTURES);
}

static bool has_room(const dsc_stream_follower *follower)
{
    return can_open_one(follower) && (!follower->tray || dsc_tray_has_room(follower->tray));
}

bool dsc_follower_may_poll(const dsc_stream_follower *follower, double now)
{
    const dsc_harq_receiver *harq = follower->harq;
    const bool is_done = dsc_harq_receiver_is_complete(harq);
    if (is_over(follower) || !has_room(follower))
        return is_done && now >= follower->last_status + KEEP_ALIVE;
    /* With several segments in hand, a request can fill its burst whatever the rate. */
    if (follower->has_more_ready && follower->tray)
        return true;
    return harq->frames_answered >= harq->frames &&
           (now >= follower->next_poll ||
            (follower->polls_once_done && follower->finished == follower->announced));
}

dsc_poll dsc_follower_poll(dsc_stream_follower *follower, bool may_ring)
{
    follower->had_room = has_room(follower);
    /* A camera says when its next picture is due, so it has no need to ring. */
    return (dsc_poll){follower->announced, follower->announced - follower->finished,
                      follower->had_room, may_ring && follower->had_room && follower->tray};
}

void dsc_follower_note_request(dsc_stream_follower *follower)
{
    if (follower->tray && follower->news == DSC_SEGMENT_PENDING)
        follower->polls_once_done = true;
}

static bool is_possible(const dsc_stream_follower *follower, const dsc_extent *extent)
{
    if (!follower->tray)
        return extent->bits == 0;
    return extent->bits > 0 && extent->bits <= 8 * dsc_most_segment_bytes(follower->model) &&
           extent->number == (uint8_t)follower->announced &&
           (follower->model == DSC_PACKETS_MODEL ? dsc_pdu_list_fits(extent)
                                                 : extent->list_bits == 0);
}

void dsc_follower_receive(dsc_stream_follower *follower, const dsc_segment_status *status,
                          double now)
{
    const bool is_taken = status->news == DSC_SEGMENT_TAKEN;
    follower->last_status = now;
    if (is_over(follower) ||
        (is_taken && !(can_open_one(follower) && is_possible(follower, &status->extent))))
        return;
    follower->news = status->news;
    follower->next_poll = now + (follower->had_room ? fmin(status->pause, DSC_LONGEST_PAUSE) : 0);
    follower->has_more_ready = is_taken && status->pause == 0;
    follower->polls_once_done = status->extent.is_lone;
    if (!is_taken)
        return;
    const dsc_segment_status *before =
        &follower->statuses[(follower->announced - 1) % DSC_OPEN_SEGMENTS];
    const bool is_late = status->age > status->pause || status->dropped > before->dropped;
    if (follower->announced > 0)
        follower->hurry = fmin(fmax(follower->hurry + (is_late ? HURRY_RISE : -HURRY_FALL), 0), 1);
    const size_t place = follower->announced++ % DSC_OPEN_SEGMENTS;
    follower->statuses[place] = *status;
    follower->announced_at[place] = now;
}

bool dsc_follower_release(dsc_stream_follower *follower, double now)
{
    dsc_harq_receiver *harq = follower->harq;
    const uint64_t before = follower->released;
    for (; follower->released < follower->announced; follower->released++) {
        const size_t place = follower->released % DSC_OPEN_SEGMENTS;
        const dsc_extent *extent = &follower->statuses[place].extent;
        dsc_segment *segment = &harq->segments.latest[place];
        if (follower->tray &&
            !dsc_tray_find_side(follower->tray, extent, now - follower->announced_at[place],
                                segment->side))
            break;
        segment->bits = extent->bits;
        dsc_add_segment(&harq->segments, harq->terms.frames, harq->terms.content.frame_bits);
        harq->frames = harq->segments.frames;
    }
    return follower->released > before;
}

bool dsc_follower_finish(dsc_stream_follower *follower, dsc_span bytes, double now,
                         dsc_stream_report *report)
{
    const size_t place = follower->finished++ % DSC_OPEN_SEGMENTS;
    const dsc_segment_status *status = &follower->statuses[place];
    uint8_t digest[sizeof status->digest];
    dsc_digest_segment(&follower->harq->terms.content, bytes, status, digest);
    const bool is_right = memcmp(status->digest, digest, sizeof digest) == 0;
    if (!follower->tray) {
        report->pictures += is_right;
        report->dropped = status->dropped + follower->finished - report->pictures;
    }
    report->delay = now - follower->announced_at[place] + status->age;
    return is_right;
}

bool dsc_follower_has_outcome(const dsc_stream_follower *follower, dsc_transfer_outcome *outcome)
{
    *outcome = follower->news == DSC_NO_MORE_SEGMENTS ? DSC_EXACT
               : follower->news == DSC_SOURCE_FAILED  ? DSC_BROKEN_SOURCE
                                                      : DSC_JOINED_LATE;
    return is_over(follower) && follower->finished == follower->announced;
}
