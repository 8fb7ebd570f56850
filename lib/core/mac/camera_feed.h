/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender's picture queue for a video stream. It reads the camera, drops live pictures when the
 * link falls behind, and keeps those that may still need retransmission. */
#ifndef DSC_MAC_CAMERA_FEED_H
#define DSC_MAC_CAMERA_FEED_H

#include "mac/messages.h"

/* Enough to absorb one slow picture without a drop. A longer queue would add delay. */
#define DSC_QUEUED_PICTURES 3

typedef struct {
    uint8_t *samples;
    double captured_at;
    dsc_picture_status status;
} dsc_held_picture;

/* Start from {0}. */
typedef struct {
    dsc_camera camera;
    dsc_content content;
    bool is_live;
    dsc_capture state; /* the result of the latest capture call */
    double last_capture, period;

    dsc_held_picture queue[DSC_QUEUED_PICTURES + 1]; /* the oldest first, and room for one more */
    size_t queued;
    dsc_held_picture open[DSC_OPEN_PICTURES];
    /* `skipped` is the sender's picture number less the receiver's, which starts from 0 even if it
     * joins a live stream late. */
    uint64_t taken, skipped, dropped;
    bool has_new_receiver; /* the caller sets it, and the next poll clears it */
} dsc_camera_feed;

dsc_status dsc_feed_init(dsc_camera_feed *feed, dsc_camera camera, const dsc_content *content,
                         bool is_live, dsc_pool *pool);

/* Polls the camera. Call it often, since it timestamps the pictures. */
void dsc_feed_watch(dsc_camera_feed *feed, double now);

/* The picture status that answers a poll. `picture` is in the receiver's numbering. */
dsc_picture_status dsc_feed_picture_status(dsc_camera_feed *feed, uint64_t picture, double now);

/* A reader over the stream's pictures, end to end. Only the open ones can be read. */
dsc_reader dsc_feed_reader(dsc_camera_feed *feed);
bool dsc_feed_holds(const dsc_camera_feed *feed, uint64_t picture);

#endif
