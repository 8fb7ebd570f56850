/* Each batch is surveyed and predicted before its first plane, and learned from after its last. */
#include "base/fail.h"
#include "sources/planes/bit_mixer.h"
#include "sources/planes/regression.h"

#include <math.h>

#define CHANNEL_KINDS 3
#define PADDING_RATIO (-30)
#define NO_FRAME SIZE_MAX

typedef struct {
    dsc_regression level[DSC_SCENE_CLASSES];
    dsc_regression spread, change; /* of the prediction's miss, and of the side sample's */
} pass_model;

typedef struct {
    dsc_surroundings surroundings;
    dsc_belief predicted, unchanged;
    size_t index;
} open_sample;

struct dsc_predictor {
    dsc_pool pool;
    size_t frame_bits, frames;
    dsc_pictures pictures;
    float *misses;
    dsc_motion motion;
    pass_model models[DSC_PASS_KINDS][CHANNEL_KINDS];
    dsc_bit_mixer mixer;

    size_t accepted; /* frames of this picture */
    dsc_batch batch;
    bool is_batch_right;
    open_sample *open;

    size_t predicted_frame;
    dsc_opinions *opinions;
    float *ratios;
};

dsc_status dsc_predictor_create(const dsc_sample_format *format, long frame_bits,
                                dsc_predictor **predictor)
{
    size_t frames = 0;
    DSC_TRY(dsc_count_plane_frames(format, frame_bits, &frames));
    dsc_pool pool = {0};
    dsc_predictor *made = DSC_TAKE(&pool, dsc_predictor, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->frame_bits = (size_t)frame_bits;
    made->frames = made->accepted = frames;
    made->pictures =
        (dsc_pictures){*format, DSC_TAKE(&pool, uint16_t, dsc_sample_count(format)), NULL};
    made->pictures.decoded = DSC_TAKE(&pool, uint16_t, dsc_sample_count(format));
    made->misses = DSC_TAKE(&pool, float, dsc_sample_count(format));
    made->open = DSC_TAKE(&pool, open_sample, DSC_BATCH_GROUPS * made->frame_bits);
    made->opinions = DSC_TAKE(&pool, dsc_opinions, made->frame_bits);
    made->ratios = DSC_TAKE(&pool, float, made->frame_bits);
    dsc_motion_allocate(&made->motion, &made->pictures, &pool);
    dsc_bit_mixer_init(&made->mixer);
    made->pool = pool;
    if (pool.exhausted)
        dsc_pool_release(pool);
    else
        *predictor = made;
    return dsc_pool_status(&pool);
}

void dsc_predictor_destroy(dsc_predictor *predictor)
{
    if (predictor)
        dsc_pool_release(predictor->pool);
}

static pass_model *model_of(dsc_predictor *self)
{
    const long channel = self->batch.channel;
    return &self->models[self->batch.pass.kind]
                        [channel < CHANNEL_KINDS ? channel : CHANNEL_KINDS - 1];
}

static float spread_by(const dsc_regression *regression, const dsc_surroundings *found)
{
    const float logarithm =
        found->log_spread +
        dsc_regression_predict(regression, found->spread_features, DSC_SPREAD_FEATURES);
    return fmaxf(expf(fminf(logarithm, 12)) - 0.9F * DSC_LEAST_SPREAD, 0.01F);
}

static void open_batch(dsc_predictor *self)
{
    const dsc_sample_format *format = &self->pictures.format;
    const float top = (float)((1 << format->depth) - 1);
    self->batch = dsc_batch_of(format, self->frame_bits, self->accepted);
    self->is_batch_right = true;
    if (self->batch.first == 0 && self->batch.channel == 0)
        dsc_motion_refine(&self->motion, &self->batch.pass);

    const pass_model *model = model_of(self);
    for (size_t i = 0; i < self->batch.pixels; i++) {
        open_sample *sample = &self->open[i];
        const dsc_surroundings *found = &sample->surroundings;
        dsc_survey(&self->motion, self->misses, &self->batch, i, &sample->surroundings);
        const float level =
            found->level + dsc_regression_predict(&model->level[found->scene],
                                                  found->level_features, DSC_LEVEL_FEATURES);
        sample->predicted =
            (dsc_belief){fminf(fmaxf(level, 0), top), spread_by(&model->spread, found)};
        sample->unchanged = (dsc_belief){found->side, spread_by(&model->change, found)};
        sample->index =
            dsc_sample_index(format, dsc_pixel_of(&self->batch, i), self->batch.channel);
        self->pictures.decoded[sample->index] = 0;
    }
}

static void learn_spread(dsc_regression *regression, const dsc_surroundings *found, float miss)
{
    dsc_regression_add(regression, found->spread_features, DSC_SPREAD_FEATURES,
                       logf(DSC_LEAST_SPREAD + miss) - found->log_spread, 1);
}

static void close_batch(dsc_predictor *self)
{
    pass_model *model = model_of(self);
    const size_t every = 1 + self->batch.pixels / 12000; /* enough examples for the weights */
    for (size_t i = 0; i < self->batch.pixels; i++) {
        const open_sample *sample = &self->open[i];
        const dsc_surroundings *found = &sample->surroundings;
        const float level = self->pictures.decoded[sample->index];
        const float miss = self->misses[sample->index] = fabsf(level - sample->predicted.centre);
        if (!self->is_batch_right || i % every != 0)
            continue;
        /* Outliers count for less. */
        const float size = 0.5F + sample->predicted.spread;
        dsc_regression_add(&model->level[found->scene], found->level_features, DSC_LEVEL_FEATURES,
                           level - found->level, 1 / (size * (size + miss)));
        learn_spread(&model->spread, found, miss);
        learn_spread(&model->change, found, fabsf(level - found->side));
    }
    for (int scene = 0; scene < DSC_SCENE_CLASSES; scene++)
        dsc_regression_solve(&model->level[scene], DSC_LEVEL_FEATURES);
    dsc_regression_solve(&model->spread, DSC_SPREAD_FEATURES);
    dsc_regression_solve(&model->change, DSC_SPREAD_FEATURES);
}

void dsc_predictor_start(dsc_predictor *predictor, const void *side, size_t count)
{
    const dsc_sample_format *format = &predictor->pictures.format;
    for (size_t i = 0; i < dsc_sample_count(format); i++)
        predictor->pictures.side[i] =
            i < count ? dsc_level_of(format, side, i) : (uint16_t)dsc_sign_offset(format);
    dsc_motion_reset(&predictor->motion);
    predictor->accepted = 0;
    predictor->predicted_frame = NO_FRAME;
    open_batch(predictor);
}

static size_t end_of_batch(const dsc_predictor *self)
{
    return self->batch.first_frame + self->batch.groups * (size_t)self->pictures.format.depth;
}

const float *dsc_predict(dsc_predictor *predictor, size_t frame)
{
    const dsc_sample_format *format = &predictor->pictures.format;
    if (frame - predictor->accepted >= predictor->batch.groups || frame >= end_of_batch(predictor))
        return NULL;
    if (frame == predictor->predicted_frame)
        return predictor->ratios;

    const dsc_group group = dsc_group_of(format, &predictor->batch, frame);
    for (size_t i = 0; i < group.count; i++) {
        const open_sample *sample = &predictor->open[group.first + i];
        predictor->opinions[i] = dsc_form_opinions(
            sample->predicted, sample->unchanged, sample->surroundings.stillness,
            predictor->pictures.decoded[sample->index], group.plane, format->depth);
        predictor->ratios[i] = dsc_mix(&predictor->mixer, &predictor->opinions[i]);
    }
    for (size_t i = group.count; i < predictor->frame_bits; i++)
        predictor->ratios[i] = PADDING_RATIO;
    predictor->predicted_frame = frame;
    return predictor->ratios;
}

void dsc_predictor_accept(dsc_predictor *predictor, const uint8_t *bits, bool is_right)
{
    const float *ratios = dsc_predict(predictor, predictor->accepted);
    if (!ratios)
        return;
    const dsc_group group =
        dsc_group_of(&predictor->pictures.format, &predictor->batch, predictor->accepted++);
    predictor->is_batch_right = predictor->is_batch_right && bits && is_right;
    for (size_t i = 0; i < group.count; i++) {
        const bool bit = bits ? bits[i] & 1 : ratios[i] > 0;
        predictor->pictures.decoded[predictor->open[group.first + i].index] |= bit << group.plane;
        if (predictor->is_batch_right)
            dsc_bit_mixer_learn(&predictor->mixer, &predictor->opinions[i], bit);
    }
    if (predictor->accepted < end_of_batch(predictor))
        return;
    close_batch(predictor);
    if (predictor->accepted < predictor->frames)
        open_batch(predictor);
}

void dsc_predictor_picture(const dsc_predictor *predictor, void *samples)
{
    const dsc_sample_format *format = &predictor->pictures.format;
    for (size_t i = 0; i < dsc_sample_count(format); i++) {
        const unsigned sample = predictor->pictures.decoded[i] ^ dsc_sign_offset(format);
        if (format->depth == 8)
            ((uint8_t *)samples)[i] = (uint8_t)sample;
        else
            ((uint16_t *)samples)[i] = (uint16_t)sample;
    }
}
