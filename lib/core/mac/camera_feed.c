/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/camera_feed.h"

#include "base/fail.h"

#include <math.h>
#include <stdio.h>

/* Bounds one call, so that a camera that always has a picture ready cannot starve the link. */
#define MOST_CAPTURES_AT_ONCE 32
/* Seconds. An older live picture is dropped if a newer one is queued, which bounds queueing
 * delay. */
#define LONGEST_WAIT 0.2
/* The camera's period is averaged over about ten pictures, to smooth out timestamp jitter. */
#define PERIOD_GAIN 0.1
/* A poll that comes too early wastes a round trip, so it is delayed by this fraction of the
 * period. */
#define JITTER 0.04
/* Seconds between polls. The shortest limits their airtime, and the longest lets them serve as
 * keep-alives. */
#define SHORTEST_PAUSE 0.005
#define LONGEST_PAUSE 0.5

dsc_status dsc_feed_init(dsc_camera_feed *feed, dsc_camera camera, const dsc_content *content,
                         bool is_live, dsc_pool *pool)
{
    if (!camera.capture)
        return DSC_FAIL(DSC_INVALID, "a stream needs a camera");
    *feed = (dsc_camera_feed){camera, *content, is_live, DSC_NO_PICTURE_YET, .last_capture = NAN};
    for (int i = 0; i <= DSC_QUEUED_PICTURES; i++)
        feed->queue[i].samples = dsc_pool_take(pool, content->size, 1);
    for (int i = 0; i < DSC_OPEN_PICTURES; i++)
        feed->open[i].samples = dsc_pool_take(pool, content->size, 1);
    return dsc_pool_status(pool);
}

static bool has_stopped(const dsc_camera_feed *feed)
{
    return feed->state == DSC_STREAM_ENDED || feed->state == DSC_STREAM_BROKEN;
}

/* Removes the oldest picture. `spare` is the buffer that replaces its own in the queue. */
static void dequeue(dsc_camera_feed *feed, uint8_t *spare)
{
    memmove(feed->queue, feed->queue + 1, DSC_QUEUED_PICTURES * sizeof *feed->queue);
    feed->queue[DSC_QUEUED_PICTURES].samples = spare;
    feed->queued--;
}

static void drop_stale(dsc_camera_feed *feed, double now)
{
    while (
        feed->is_live && feed->queued > 1 &&
        (feed->queued > DSC_QUEUED_PICTURES || now - feed->queue[0].captured_at > LONGEST_WAIT)) {
        dequeue(feed, feed->queue[0].samples);
        feed->dropped++;
    }
}

static void keep_arrival(dsc_camera_feed *feed, double now)
{
    const dsc_camera *camera = &feed->camera;
    dsc_held_picture *held = &feed->queue[feed->queued++];
    held->captured_at = now;
    held->status = (dsc_picture_status){.news = DSC_PICTURE_TAKEN};
    if (camera->picture_notes)
        (void)snprintf(held->status.notes, sizeof held->status.notes, "%s",
                       camera->picture_notes(camera->context));
    drop_stale(feed, now);
    /* Pictures that had queued up, and a camera that had stalled, say nothing of the period. */
    const double interval = now - feed->last_capture;
    if (interval > 0)
        feed->period += feed->period > 0
                            ? PERIOD_GAIN * (fmin(interval, 3 * feed->period) - feed->period)
                            : interval;
    feed->last_capture = now;
}

void dsc_feed_watch(dsc_camera_feed *feed, double now)
{
    for (int i = 0; i < MOST_CAPTURES_AT_ONCE; i++) {
        if (has_stopped(feed) || (feed->queued > 0 && !feed->is_live))
            return;
        feed->state =
            feed->camera.capture(feed->camera.context, now, feed->queue[feed->queued].samples);
        if (feed->state != DSC_PICTURE_READY)
            return;
        keep_arrival(feed, now);
    }
}

static void take_oldest(dsc_camera_feed *feed)
{
    dsc_held_picture *held = &feed->open[feed->taken++ % DSC_OPEN_PICTURES];
    uint8_t *spare = held->samples;
    *held = feed->queue[0];
    dequeue(feed, spare);
    held->status.dropped = feed->dropped;
    const dsc_digest digest = dsc_digest_of_picture(
        &feed->content, (dsc_span){held->samples, feed->content.size}, held->status.notes);
    memcpy(held->status.digest, digest.bytes, sizeof held->status.digest);
}

/* Seconds until the next picture is due. The longer it is overdue, the less often the receiver
 * polls. */
static double pause_of(const dsc_camera_feed *feed, double now)
{
    if (feed->queued > 0 || has_stopped(feed))
        return 0;
    const double left = feed->last_capture + (1 + JITTER) * feed->period - now;
    const double wanted = left > 0 ? left : fmax(-left, feed->period / 8);
    return isnan(left) ? LONGEST_PAUSE / 10 : fmin(fmax(wanted, SHORTEST_PAUSE), LONGEST_PAUSE);
}

bool dsc_feed_holds(const dsc_camera_feed *feed, uint64_t picture)
{
    return picture < feed->taken && feed->taken - picture <= DSC_OPEN_PICTURES;
}

dsc_picture_status dsc_feed_picture_status(dsc_camera_feed *feed, uint64_t picture, double now)
{
    dsc_feed_watch(feed, now);
    drop_stale(feed, now);
    if (feed->is_live && feed->has_new_receiver && !dsc_feed_holds(feed, picture + feed->skipped))
        feed->skipped = feed->taken - picture;
    feed->has_new_receiver = false;
    const uint64_t own = picture + feed->skipped;
    if (own == feed->taken && feed->queued > 0) {
        take_oldest(feed);
        dsc_feed_watch(feed, now);
    }
    dsc_picture_status status = {.news = own != feed->taken                 ? DSC_PICTURE_GONE
                                         : feed->state == DSC_STREAM_ENDED  ? DSC_NO_MORE_PICTURES
                                         : feed->state == DSC_STREAM_BROKEN ? DSC_SOURCE_FAILED
                                                                            : DSC_PICTURE_PENDING};
    if (dsc_feed_holds(feed, own)) {
        const dsc_held_picture *held = &feed->open[own % DSC_OPEN_PICTURES];
        status = held->status;
        status.age = feed->is_live ? now - held->captured_at : 0;
    }
    status.pause = pause_of(feed, now);
    return status;
}

static size_t read_held(void *context, uint64_t offset, size_t count, void *bytes)
{
    const dsc_camera_feed *feed = context;
    const uint64_t picture = offset / feed->content.size;
    if (!dsc_feed_holds(feed, picture))
        return 0;
    dsc_span held = {feed->open[picture % DSC_OPEN_PICTURES].samples, feed->content.size};
    return dsc_read_some(dsc_reader_of(&held), offset % feed->content.size, count, bytes);
}

dsc_reader dsc_feed_reader(dsc_camera_feed *feed)
{
    return (dsc_reader){feed, read_held};
}
