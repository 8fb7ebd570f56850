/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Guesses at the entropy of frames that cannot be predicted yet, so that one exchange can ask for
 * many. Those of the open batch follow from the model, and later ones from the picture before. */
#ifndef DSC_SOURCES_PICTURE_FORECAST_H
#define DSC_SOURCES_PICTURE_FORECAST_H

#include "sources/picture/sample_model.h"
#include "sources/source_model.h"

typedef struct {
    float *latest;   /* for each frame of a picture, its entropy when it last came; or 0 */
    double drift;    /* the logarithm of how this picture's entropies compare with those */
    double variance; /* of that, from frame to frame */
} dsc_forecaster;

/* The caller checks the pool. */
dsc_forecaster dsc_forecaster_make(size_t frames, dsc_pool *pool);

/* For a later digit of the open batch. */
dsc_forecast dsc_forecast_group(const dsc_sample_model *model, dsc_group group);

dsc_forecast dsc_forecast_by_past(const dsc_forecaster *forecaster, size_t frame);
void dsc_forecaster_observe(dsc_forecaster *forecaster, size_t frame, double entropy);

#endif
