/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender's picture queue for a video stream. It reads the camera, and drops live pictures when
 * the link falls behind. */
#ifndef DSC_MAC_CAMERA_QUEUE_H
#define DSC_MAC_CAMERA_QUEUE_H

#include "mac/feed.h"

/* Enough to absorb one slow picture without a drop. A longer queue would add delay. */
#define DSC_QUEUED_PICTURES 3

typedef struct {
    uint8_t *samples;
    double captured_at;
    char notes[DSC_MAX_NOTES_BYTES + 1];
} dsc_queued_picture;

/* Start from {0}. */
typedef struct {
    dsc_camera camera;
    size_t size; /* of a picture */
    bool is_live;
    dsc_capture state; /* the result of the latest capture call */
    double last_capture, period;
    dsc_queued_picture
        pictures[DSC_QUEUED_PICTURES + 1]; /* the oldest first, and room for one more */
    size_t queued;
    uint64_t dropped;
} dsc_camera_queue;

dsc_status dsc_camera_queue_init(dsc_camera_queue *queue, dsc_camera camera, const dsc_offer *offer,
                                 dsc_pool *pool);
dsc_supplier dsc_supplier_of_camera(dsc_camera_queue *queue);

#endif
