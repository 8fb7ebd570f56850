/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver of a stream of pictures on the sender-driven link: a dsc_receiver with a source
 * model. Each frame's side information is predicted from the frames before it, in time to choose
 * its rate in the feedback. */
#ifndef DSC_BROADCAST_PICTURE_RECEIVER_H
#define DSC_BROADCAST_PICTURE_RECEIVER_H

#include <gnuradio/dsc/core/offer.h>

#include "base/internal.h"

typedef struct dsc_picture_receiver dsc_picture_receiver;

/* Its pointers stay valid until the next picture starts. */
typedef struct {
    uint64_t number;
    const void *samples;
    const uint8_t *lost; /* for each frame: 1 if it failed its CRC */
    uint64_t symbols;
} dsc_picture;

/* `receiver` must have been created with exact_side, and must outlive the picture receiver. */
DSC_INTERNAL dsc_status dsc_picture_receiver_create(dsc_receiver *receiver,
                                                    const dsc_sample_format *format,
                                                    long frame_bits, dsc_picture_receiver **made);
DSC_INTERNAL void dsc_picture_receiver_destroy(dsc_picture_receiver *self);

/* Start a picture, with its side information, before dsc_picture_take() or
 * dsc_picture_advance(). */
DSC_INTERNAL bool dsc_picture_is_started(const dsc_picture_receiver *self);
DSC_INTERNAL void dsc_picture_start(dsc_picture_receiver *self, const void *side, size_t bytes);
/* True once a frame of the current picture has been accepted. */
DSC_INTERNAL bool dsc_picture_is_under_way(const dsc_picture_receiver *self);

/* As dsc_receiver_take(). A probe needs no picture. */
DSC_INTERNAL dsc_status dsc_picture_take(dsc_picture_receiver *self, dsc_reception *reception,
                                         dsc_report *report, dsc_feedback *feedback);

/* Accepts the next frame, or conceals it with the model's prediction if it did not decode. Returns
 * the picture if that completes it, and otherwise NULL. */
DSC_INTERNAL const dsc_picture *dsc_picture_advance(dsc_picture_receiver *self);

#endif
