/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs a dsc_receiver on a source model, for a stream of pictures. Each frame is predicted from
 * those that were accepted, and the next new one is foreseen before feedback goes out. */
#ifndef DSC_BROADCAST_PICTURE_RECEIVER_H
#define DSC_BROADCAST_PICTURE_RECEIVER_H

#include <gnuradio/dsc/core/offer.h>

#include "base/internal.h"

typedef struct dsc_picture_receiver dsc_picture_receiver;

/* Its pointers hold until the next picture starts. */
typedef struct {
    uint64_t number;
    const void *samples;
    const uint8_t *lost; /* for each frame */
    uint64_t symbols;
} dsc_picture;

/* `receiver` has exact_side, and must outlive it. */
DSC_INTERNAL dsc_status dsc_picture_receiver_create(dsc_receiver *receiver,
                                                    const dsc_sample_format *format,
                                                    long frame_bits, dsc_picture_receiver **made);
DSC_INTERNAL void dsc_picture_receiver_destroy(dsc_picture_receiver *self);

/* A picture must be started, with its side information, before either function below. */
DSC_INTERNAL bool dsc_picture_is_started(const dsc_picture_receiver *self);
DSC_INTERNAL void dsc_picture_start(dsc_picture_receiver *self, const void *side, size_t bytes);
/* Whether some of its frames have been accepted. */
DSC_INTERNAL bool dsc_picture_is_under_way(const dsc_picture_receiver *self);

/* As dsc_receiver_take(). A probe needs no picture. */
DSC_INTERNAL dsc_status dsc_picture_take(dsc_picture_receiver *self, dsc_reception *reception,
                                         dsc_report *report, dsc_feedback *feedback);

/* Accepts the next frame, or a guess if it is not ready. Returns the picture if that ends it. */
DSC_INTERNAL const dsc_picture *dsc_picture_advance(dsc_picture_receiver *self);

#endif
