/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes the weights that the sample model starts from. It decodes clips with the weights that it
 * has so far, keeps some of their samples as examples, and trains on those in turn. */
#ifndef DSC_TOOLS_MODEL_TRAINING_H
#define DSC_TOOLS_MODEL_TRAINING_H

#include "base/internal.h"
#include "sources/picture/shape.h"

typedef struct dsc_training dsc_training;

/* It begins with random weights, and is to be shown so many clips. */
DSC_INTERNAL dsc_status dsc_training_create(size_t clips, uint64_t seed, dsc_training **training);
DSC_INTERNAL void dsc_training_destroy(dsc_training *training);

/* `pictures` lie one after another. If it `has_side`, the first is only side information. */
DSC_INTERNAL dsc_status dsc_training_show(dsc_training *training, const dsc_picture_shape *shape,
                                          const void *pictures, size_t count, bool has_side);

/* As sources/picture/trained_weights.inc holds them. They stay until the next call. */
DSC_INTERNAL const int16_t *dsc_training_weights(dsc_training *training, size_t *count);

#endif
