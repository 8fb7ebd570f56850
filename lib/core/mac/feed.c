/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/feed.h"

#include "mac/pdu_list.h"

#include <math.h>

/* Seconds between polls while the sender will ring. It is the delay if a ring is lost. */
#define IDLE_PAUSE 0.25

static const dsc_offer *offer_of(const dsc_feed *feed)
{
    return &feed->file->first.sealed.offer;
}

dsc_status dsc_feed_init(dsc_feed *feed, dsc_supplier supplier, dsc_file *file)
{
    *feed = (dsc_feed){.supplier = supplier, .file = file};
    const dsc_offer *offer = offer_of(feed);
    const size_t bytes = dsc_has_segments_of_any_length(offer->model)
                             ? dsc_most_segment_bytes(offer->model)
                             : offer->size;
    for (int i = 0; i < DSC_OPEN_SEGMENTS; i++)
        file->segments.latest[i].bytes = DSC_TAKE(&file->pool, uint8_t, bytes + 1);
    return dsc_pool_status(&file->pool);
}

static bool holds(const dsc_feed *feed, uint64_t segment)
{
    const uint64_t taken = feed->file->segments.count;
    return segment < taken && taken - segment <= DSC_OPEN_SEGMENTS;
}

static void take(dsc_feed *feed, double now)
{
    dsc_segments *segments = &feed->file->segments;
    const dsc_terms_of_offer *terms = &feed->file->first.terms;
    const size_t place = segments->count % DSC_OPEN_SEGMENTS;
    dsc_segment *next = &segments->latest[place];
    dsc_segment_status *status = &feed->statuses[place];
    *status = (dsc_segment_status){.news = DSC_SEGMENT_TAKEN};
    feed->captured_at[place] = feed->supplier.take(feed->supplier.context, now, next, status);
    feed->source_bits += status->extent.bits > 0 ? dsc_data_bits(&status->extent) : next->bits;
    dsc_add_segment(segments, terms->frames, terms->content.frame_bits);
    dsc_digest_segment(&terms->content, (dsc_span){next->bytes, dsc_divide_up(next->bits, 8)},
                       status, status->digest);
}

/* A live video goes on with its next picture, and bits or packets with the first that no receiver
 * has acknowledged. A stored video can only start from its beginning. What is held is cut into
 * frames anew, since the scheme may have changed. */
void dsc_feed_start_over(dsc_feed *feed)
{
    dsc_segments *segments = &feed->file->segments;
    const dsc_terms_of_offer *terms = &feed->file->first.terms;
    const uint64_t taken = segments->count;
    if (dsc_has_segments_of_any_length(offer_of(feed)->model))
        feed->skipped = feed->acknowledged;
    else if (offer_of(feed)->stream == DSC_LIVE_STREAM)
        feed->skipped = taken;
    feed->skipped_frames = feed->skipped * terms->frames;
    for (int i = 0; i < DSC_OPEN_SEGMENTS; i++)
        segments->latest[i].frames = 0;
    segments->count = feed->skipped;
    segments->frames = feed->skipped_frames;
    while (segments->count < taken)
        dsc_add_segment(segments, terms->frames, terms->content.frame_bits);
}

/* Of a segment that it does not hold: the next, or one that has gone. */
static dsc_news answer_for(dsc_feed *feed, uint64_t segment, const dsc_poll *poll, double now)
{
    if (segment != feed->file->segments.count)
        return DSC_SEGMENT_GONE;
    if (segment - poll->unfinished > feed->acknowledged)
        feed->acknowledged = segment - poll->unfinished;
    const dsc_news news = feed->supplier.watch(feed->supplier.context, now);
    if (news != DSC_SEGMENT_TAKEN)
        return news;
    if (!poll->has_room || segment - feed->acknowledged >= DSC_OPEN_SEGMENTS)
        return DSC_SEGMENT_PENDING;
    take(feed, now);
    return news;
}

dsc_segment_status dsc_feed_status(dsc_feed *feed, const dsc_poll *poll, double now)
{
    if (feed->has_new_receiver && poll->segment == 0)
        dsc_feed_start_over(feed);
    feed->has_new_receiver = false;
    const uint64_t segment = poll->segment + feed->skipped; /* as the sender counts */
    dsc_segment_status status = {
        .news = holds(feed, segment) ? DSC_SEGMENT_TAKEN : answer_for(feed, segment, poll, now)};
    if (status.news == DSC_SEGMENT_TAKEN) {
        status = feed->statuses[segment % DSC_OPEN_SEGMENTS];
        status.age = fmax(now - feed->captured_at[segment % DSC_OPEN_SEGMENTS], 0);
        status.extent.number = (uint8_t)poll->segment;
    }
    status.pause = status.news == DSC_SEGMENT_PENDING && poll->may_ring
                       ? IDLE_PAUSE
                       : feed->supplier.pause(feed->supplier.context, now);
    return status;
}

static size_t read_held(void *context, uint64_t offset, size_t count, void *bytes)
{
    const dsc_feed *feed = context;
    const uint64_t size = offer_of(feed)->size;
    if (!holds(feed, offset / size))
        return 0;
    dsc_span held = {dsc_segment_at(&feed->file->segments, offset / size)->bytes, size};
    return dsc_read_some(dsc_reader_of(&held), offset % size, count, bytes);
}

dsc_reader dsc_feed_reader(dsc_feed *feed)
{
    return (dsc_reader){feed, read_held};
}
