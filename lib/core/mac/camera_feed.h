/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A stream at its sender: it takes pictures from the camera, drops those of a live one that the
 * link has no time for, and keeps the few that the receiver may still ask about. */
#ifndef DSC_MAC_CAMERA_FEED_H
#define DSC_MAC_CAMERA_FEED_H

#include "mac/messages.h"

/* A short queue rides out a slow picture without a drop. */
#define DSC_QUEUED_PICTURES 3

typedef struct {
    uint8_t *samples;
    double captured_at;
    dsc_notice notice;
} dsc_held_picture;

/* Start from {0}. */
typedef struct {
    dsc_camera camera;
    dsc_content content;
    bool is_live;
    dsc_capture state; /* of the camera's last answer */
    double last_capture, period;

    dsc_held_picture queue[DSC_QUEUED_PICTURES + 1]; /* the oldest first, and room for one more */
    size_t queued;
    dsc_held_picture open[DSC_OPEN_PICTURES];
    /* A receiver counts pictures from 0, and one that joins a live stream has skipped some. */
    uint64_t taken, skipped, dropped;
    bool has_new_receiver; /* the caller sets it, and the next poll clears it */
} dsc_camera_feed;

dsc_status dsc_feed_init(dsc_camera_feed *feed, dsc_camera camera, const dsc_content *content,
                         bool is_live, dsc_pool *pool);

/* To be called often, so that it knows when each picture came. */
void dsc_feed_watch(dsc_camera_feed *feed, double now);

/* The reply to a poll for that picture, as the receiver counts. */
dsc_notice dsc_feed_notice(dsc_camera_feed *feed, uint64_t picture, double now);

/* The taken pictures one after another, of which it holds the last few. */
dsc_reader dsc_feed_reader(dsc_camera_feed *feed);
bool dsc_feed_holds(const dsc_camera_feed *feed, uint64_t picture);

#endif
