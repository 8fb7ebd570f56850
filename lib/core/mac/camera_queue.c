/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/camera_queue.h"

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

dsc_status dsc_camera_queue_init(dsc_camera_queue *queue, dsc_camera camera, const dsc_offer *offer,
                                 dsc_pool *pool)
{
    if (!camera.capture)
        return DSC_FAIL(DSC_INVALID, "a stream needs a camera");
    *queue = (dsc_camera_queue){camera, offer->size, offer->stream == DSC_LIVE_STREAM,
                                DSC_NO_PICTURE_YET, .last_capture = NAN};
    for (int i = 0; i <= DSC_QUEUED_PICTURES; i++)
        queue->pictures[i].samples = dsc_pool_take(pool, offer->size, 1);
    return dsc_pool_status(pool);
}

static bool has_stopped(const dsc_camera_queue *queue)
{
    return queue->state == DSC_STREAM_ENDED || queue->state == DSC_STREAM_BROKEN;
}

static void dequeue(dsc_camera_queue *queue)
{
    uint8_t *spare = queue->pictures[0].samples;
    memmove(queue->pictures, queue->pictures + 1, DSC_QUEUED_PICTURES * sizeof *queue->pictures);
    queue->pictures[DSC_QUEUED_PICTURES].samples = spare;
    queue->queued--;
}

static void drop_stale(dsc_camera_queue *queue, double now)
{
    while (queue->is_live && queue->queued > 1 &&
           (queue->queued > DSC_QUEUED_PICTURES ||
            now - queue->pictures[0].captured_at > LONGEST_WAIT)) {
        dequeue(queue);
        queue->dropped++;
    }
}

static void keep_arrival(dsc_camera_queue *queue, double now)
{
    const dsc_camera *camera = &queue->camera;
    dsc_queued_picture *held = &queue->pictures[queue->queued++];
    held->captured_at = now;
    held->notes[0] = 0;
    if (camera->picture_notes)
        (void)snprintf(held->notes, sizeof held->notes, "%s",
                       camera->picture_notes(camera->context));
    drop_stale(queue, now);
    /* Pictures that had queued up, and a camera that had stalled, say nothing of the period. */
    const double interval = now - queue->last_capture;
    if (interval > 0)
        queue->period += queue->period > 0
                             ? PERIOD_GAIN * (fmin(interval, 3 * queue->period) - queue->period)
                             : interval;
    queue->last_capture = now;
}

static void capture(dsc_camera_queue *queue, double now)
{
    for (int i = 0; i < MOST_CAPTURES_AT_ONCE; i++) {
        if (has_stopped(queue) || (queue->queued > 0 && !queue->is_live))
            return;
        queue->state = queue->camera.capture(queue->camera.context, now,
                                             queue->pictures[queue->queued].samples);
        if (queue->state != DSC_PICTURE_READY)
            return;
        keep_arrival(queue, now);
    }
}

static dsc_news watch(void *context, double now)
{
    dsc_camera_queue *queue = context;
    capture(queue, now);
    return queue->queued > 0                   ? DSC_SEGMENT_TAKEN
           : queue->state == DSC_STREAM_ENDED  ? DSC_NO_MORE_SEGMENTS
           : queue->state == DSC_STREAM_BROKEN ? DSC_SOURCE_FAILED
                                               : DSC_SEGMENT_PENDING;
}

static double take(void *context, double now, dsc_segment *segment, dsc_segment_status *status)
{
    dsc_camera_queue *queue = context;
    drop_stale(queue, now);
    const dsc_queued_picture oldest = queue->pictures[0];
    memcpy(segment->bytes, oldest.samples, queue->size);
    memcpy(status->notes, oldest.notes, sizeof status->notes);
    segment->bits = 8 * queue->size;
    status->dropped = queue->dropped;
    dequeue(queue);
    capture(queue, now);
    return queue->is_live ? oldest.captured_at : NAN;
}

/* Seconds until the next picture is due. The longer it is overdue, the less often the receiver
 * polls. */
static double pause_of(void *context, double now)
{
    const dsc_camera_queue *queue = context;
    if (queue->queued > 0 || has_stopped(queue))
        return 0;
    const double left = queue->last_capture + (1 + JITTER) * queue->period - now;
    const double wanted = left > 0 ? left : fmax(-left, queue->period / 8);
    return isnan(left) ? LONGEST_PAUSE / 10 : fmin(fmax(wanted, SHORTEST_PAUSE), LONGEST_PAUSE);
}

dsc_supplier dsc_supplier_of_camera(dsc_camera_queue *queue)
{
    return (dsc_supplier){queue, watch, take, pause_of};
}
