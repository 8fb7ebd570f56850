/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the receiver believes of a picture's samples, a batch at a time. A batch is predicted before
 * its first digit, and learned from after its last. Only the receiver has this model, so it may
 * differ between releases and between CPUs. */
#ifndef DSC_SOURCES_PICTURE_SAMPLE_MODEL_H
#define DSC_SOURCES_PICTURE_SAMPLE_MODEL_H

#include "base/thread_pool.h"
#include "sources/picture/context_features.h"
#include "sources/picture/learner.h"
#include "sources/picture/level_histogram.h"
#include "sources/picture/motion.h"

#define DSC_CHANNEL_KINDS 3

typedef struct {
    dsc_canvas canvas;
    dsc_motion_field motion;
    const dsc_context_features_kernels *features;
    dsc_thread_pool *thread_pool; /* or NULL; no result depends on it */
    dsc_learner *learner;
    bool trains_offline; /* the learner is not its own, and only takes its examples */
    /* The finest passes are unlike the rest, since they see the lens and the sensor. */
    dsc_linear_model linear[2][DSC_PASS_KINDS][DSC_CHANNEL_KINDS];
    dsc_level_histogram histograms[DSC_MAX_CHANNELS];
    uint64_t pictures; /* that it has begun */
    float *bits;       /* for each pixel, its cross-entropy */
    double total_bits;

    /* The open batch, with one of each for a tile. The caller adds the digits to `levels`. */
    dsc_batch batch;
    dsc_mixture *mixtures;
    dsc_strip *levels, *bases;
    dsc_hindsight *hindsights;
    dsc_trace *traces[DSC_EARLIER_CHANNELS];
} dsc_sample_model;

/* Either may be NULL. */
typedef struct {
    dsc_thread_pool *thread_pool;
    dsc_learner *offline_learner; /* to gather examples for, in place of learning */
} dsc_model_help;

dsc_status dsc_sample_model_init(dsc_sample_model *model, const dsc_plane_order *order,
                                 dsc_model_help help, dsc_pool *pool);

/* Each begins a picture: with this side information, or with the picture before as that. */
void dsc_sample_model_start(dsc_sample_model *model, const void *side, size_t count);
void dsc_sample_model_go_on(dsc_sample_model *model);

void dsc_sample_model_open(dsc_sample_model *model, const dsc_batch *batch);
/* It learns only from levels that are right. */
void dsc_sample_model_close(dsc_sample_model *model, bool is_right);

/* Of the open batch. */
static inline dsc_level_scale dsc_scale_of(const dsc_sample_model *model)
{
    const dsc_level_histogram *histogram = &model->histograms[model->batch.channel];
    return (dsc_level_scale){(float)dsc_top_level(&model->canvas.shape),
                             histogram->has_gaps ? histogram->edges : NULL};
}

#endif
