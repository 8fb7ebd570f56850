/* Each batch is surveyed and predicted before its first plane, and learned from after its last. */
#include "sources/planes/predictor.h"

#include "base/fail.h"
#include "sources/planes/bit_mixer.h"
#include "sources/planes/regression.h"

#include <math.h>

#define CHANNEL_KINDS 3
#define PADDING_RATIO (-30)
#define NO_FRAME SIZE_MAX
#define MOST_PLANES 16
#define FORECAST_SAMPLES 1024 /* of a frame: they give its entropy to a few percent */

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
    dsc_plane_order order;
    size_t frames;
    dsc_pictures pictures;
    float *misses;
    dsc_motion motion;
    pass_model models[DSC_PASS_KINDS][CHANNEL_KINDS];
    dsc_bit_mixer mixer;

    size_t accepted; /* frames of this picture */
    dsc_batch batch;
    bool is_batch_right;
    open_sample *open;

    size_t *opinions_about; /* for each group of the batch, a frame */
    dsc_opinions *opinions; /* for each open sample */
    size_t predicted_frame;
    float *ratios;
    double latest_entropy[DSC_MAX_CHANNELS][MOST_PLANES]; /* of a bit, or 0 before the first */
};

dsc_status dsc_predictor_create_in(const dsc_plane_order *order, dsc_predictor **predictor)
{
    const dsc_sample_format *format = &order->format;
    size_t frames = 0;
    DSC_TRY(dsc_plane_order_frames(order, &frames));
    dsc_pool pool = {0};
    dsc_predictor *made = DSC_TAKE(&pool, dsc_predictor, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->order = *order;
    made->frames = made->accepted = frames;
    made->pictures =
        (dsc_pictures){*format, DSC_TAKE(&pool, uint16_t, dsc_sample_count(format)), NULL};
    made->pictures.decoded = DSC_TAKE(&pool, uint16_t, dsc_sample_count(format));
    made->misses = DSC_TAKE(&pool, float, dsc_sample_count(format));
    made->open = DSC_TAKE(&pool, open_sample, order->breadth * order->frame_bits);
    made->opinions_about = DSC_TAKE(&pool, size_t, order->breadth);
    made->opinions = DSC_TAKE(&pool, dsc_opinions, order->breadth * order->frame_bits);
    made->ratios = DSC_TAKE(&pool, float, order->frame_bits);
    dsc_motion_allocate(&made->motion, &made->pictures, &pool);
    dsc_bit_mixer_init(&made->mixer);
    made->pool = pool;
    if (pool.exhausted)
        dsc_pool_release(pool);
    else
        *predictor = made;
    return dsc_pool_status(&pool);
}

dsc_status dsc_predictor_create(const dsc_sample_format *format, long frame_bits,
                                dsc_predictor **predictor)
{
    return dsc_predictor_create_in(
        &(dsc_plane_order){*format, (size_t)frame_bits, DSC_NARROW_BREADTH}, predictor);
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
    self->batch = dsc_batch_of(&self->order, self->accepted);
    for (size_t group = 0; group < self->batch.groups; group++)
        self->opinions_about[group] = NO_FRAME;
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

/* A frame is predicted each time that it is asked for or decoded, but its opinions stay. */
static const dsc_opinions *opinions_of(dsc_predictor *self, size_t frame, dsc_group group)
{
    size_t *about = &self->opinions_about[(frame - self->batch.first_frame) % self->batch.groups];
    for (size_t i = group.first; i < group.first + group.count && *about != frame; i++) {
        const open_sample *sample = &self->open[i];
        self->opinions[i] = dsc_form_opinions(
            sample->predicted, sample->unchanged, sample->surroundings.stillness,
            self->pictures.decoded[sample->index], group.plane, self->pictures.format.depth);
    }
    *about = frame;
    return self->opinions + group.first;
}

const float *dsc_predict(dsc_predictor *predictor, size_t frame)
{
    if (frame - predictor->accepted >= predictor->batch.groups || frame >= end_of_batch(predictor))
        return NULL;
    if (frame == predictor->predicted_frame)
        return predictor->ratios;

    const dsc_group group = dsc_group_of(&predictor->pictures.format, &predictor->batch, frame);
    const dsc_opinions *opinions = opinions_of(predictor, frame, group);
    for (size_t i = 0; i < group.count; i++)
        predictor->ratios[i] = dsc_mix(&predictor->mixer, &opinions[i]);
    for (size_t i = group.count; i < predictor->order.frame_bits; i++)
        predictor->ratios[i] = PADDING_RATIO;
    predictor->predicted_frame = frame;
    return predictor->ratios;
}

double dsc_predictor_forecast(const dsc_predictor *predictor, size_t frame)
{
    if (frame >= end_of_batch(predictor))
        return NAN;
    const dsc_group group = dsc_group_of(&predictor->pictures.format, &predictor->batch, frame);
    const double entropy = predictor->latest_entropy[predictor->batch.channel][group.plane];
    return entropy > 0 ? entropy * (double)group.count : NAN;
}

static double mean_entropy(const float *ratios, size_t count)
{
    const size_t stride = 1 + count / FORECAST_SAMPLES;
    double nats = 0;
    double samples = 0;
    for (size_t i = 0; i < count; i += stride, samples++) {
        const float odds = expf(-fabsf(ratios[i]));
        nats += log1pf(odds) + fabsf(ratios[i]) * odds / (1 + odds);
    }
    return nats / samples / log(2);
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
            dsc_bit_mixer_learn(&predictor->mixer, &predictor->opinions[group.first + i], bit);
    }
    predictor->latest_entropy[predictor->batch.channel][group.plane] =
        mean_entropy(ratios, group.count);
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
