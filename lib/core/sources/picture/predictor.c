/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/predictor.h"

#include "base/fail.h"
#include "sources/picture/forecast.h"

#include <math.h>
#include <string.h>

#define PADDING_RATIO (-30)
/* Over the values that a digit can have: a third of a millisecond's worth. */
#define FEWEST_SHARED_TILES 768

struct dsc_predictor {
    dsc_pool pool;
    dsc_plane_order order;
    dsc_sample_model model;
    dsc_forecaster forecaster;
    size_t frames;
    size_t accepted, predicted; /* frames of this picture */
    bool is_batch_right;

    /* A group's ratios begin at DSC_WIDEST_DIGIT times its first pixel. So they displace only those
     * of the digit before, which has been accepted. */
    float *ratios, *padded;
    float *entropies;  /* of each tile's ratios */
    dsc_forecast *cqi; /* for each frame of the batch; zeros until it is asked for */
};

dsc_status dsc_predictor_create_in(const dsc_plane_order *order, dsc_model_help help,
                                   dsc_predictor **predictor)
{
    size_t frames = 0;
    DSC_TRY(dsc_plane_order_frames(order, &frames));
    dsc_pool pool = {0};
    dsc_predictor *made = DSC_TAKE(&pool, dsc_predictor, 1);
    if (!made)
        return dsc_pool_status(&pool);
    const size_t pixels = dsc_most_pixels_in_a_batch(order);
    made->order = *order;
    made->frames = made->accepted = frames;
    made->forecaster = dsc_forecaster_make(frames, &pool);
    made->ratios = DSC_TAKE(&pool, float, pixels *DSC_WIDEST_DIGIT);
    made->entropies = DSC_TAKE(&pool, float, dsc_divide_up(pixels, DSC_TILE));
    made->padded = DSC_TAKE(&pool, float, order->frame_bits);
    /* A digit of n planes has at most n + 1 groups for each frame_bits of pixels. */
    made->cqi = DSC_TAKE(&pool, dsc_forecast,
                         2 * (size_t)DSC_MOST_DIGITS * dsc_divide_up(pixels, order->frame_bits));
    const dsc_status status = dsc_sample_model_init(&made->model, order, help, &pool);
    made->pool = pool;
    if (status == DSC_OK)
        *predictor = made;
    else
        dsc_pool_release(pool);
    return status;
}

dsc_status dsc_predictor_create(const dsc_sample_format *format, long frame_bits,
                                dsc_predictor **predictor)
{
    return dsc_predictor_create_in(
        &(dsc_plane_order){{.format = *format}, (size_t)frame_bits, false}, (dsc_model_help){0},
        predictor);
}

void dsc_predictor_destroy(dsc_predictor *predictor)
{
    if (predictor)
        dsc_pool_release(predictor->pool);
}

const dsc_sample_model *dsc_model_of_predictor(const dsc_predictor *predictor)
{
    return &predictor->model;
}

static void open_batch(dsc_predictor *self)
{
    const dsc_batch batch = dsc_batch_of(&self->order, self->accepted);
    dsc_sample_model_open(&self->model, &batch);
    memset(self->cqi, 0, batch.frames * sizeof *self->cqi);
    self->predicted = self->accepted;
    self->is_batch_right = true;
}

void dsc_predictor_start(dsc_predictor *predictor, const void *side, size_t count)
{
    dsc_sample_model_start(&predictor->model, side, count);
    predictor->accepted = 0;
    open_batch(predictor);
}

void dsc_predictor_go_on(dsc_predictor *predictor)
{
    dsc_sample_model_go_on(&predictor->model);
    predictor->accepted = 0;
    open_batch(predictor);
}

static bool is_open(const dsc_predictor *self, size_t frame)
{
    const dsc_batch *batch = &self->model.batch;
    return frame >= self->accepted && frame < batch->first_frame + batch->frames;
}

/* Whether its pixels' higher digits have all been accepted. */
static bool is_ready(const dsc_predictor *self, size_t frame)
{
    if (!is_open(self, frame))
        return false;
    const dsc_group next = dsc_group_of(&self->model.batch, self->accepted);
    const dsc_group group = dsc_group_of(&self->model.batch, frame);
    return group.digit == next.digit ||
           (group.digit == next.digit + 1 && group.first + group.count <= next.first);
}

/* Tiles count from the one that the group begins in. */
static void find_ratios(void *context, size_t first_tile, size_t end_tile)
{
    const dsc_predictor *self = context;
    const dsc_sample_model *model = &self->model;
    const dsc_mixture_kernels *kernels = model->learner->mixture;
    const dsc_group group = dsc_group_of(&model->batch, self->predicted);
    const dsc_digit digit = model->batch.digits[group.digit];
    for (size_t i = first_tile; i < end_tile; i++) {
        const size_t tile = group.first / DSC_TILE + i;
        const size_t first = i > 0 ? tile * DSC_TILE : group.first;
        const size_t left = group.first + group.count - first;
        const size_t room = DSC_TILE - first % DSC_TILE;
        const size_t count = left < room ? left : room;
        dsc_strip found[DSC_WIDEST_DIGIT];
        kernels->ratios(&model->mixtures[tile], &model->levels[tile], digit, dsc_scale_of(model),
                        found);
        float *ratios = self->ratios + DSC_WIDEST_DIGIT * group.first + (first - group.first);
        for (int bit = 0; bit < digit.planes; bit++)
            memcpy(ratios + (size_t)bit * group.count, found[bit].at + first % DSC_TILE,
                   count * sizeof *ratios);
        self->entropies[i] = kernels->entropy(found, digit.planes) * (float)count / DSC_TILE;
    }
}

static void predict_next(dsc_predictor *self)
{
    const dsc_batch *batch = &self->model.batch;
    const dsc_group group = dsc_group_of(batch, self->predicted);
    const size_t tiles = dsc_divide_up(group.first % DSC_TILE + group.count, DSC_TILE);
    dsc_thread_pool_share(self->model.thread_pool, tiles,
                          FEWEST_SHARED_TILES >> batch->digits[group.digit].planes, find_ratios,
                          self);
    double entropy = 0;
    for (size_t i = 0; i < tiles; i++)
        entropy += self->entropies[i];
    dsc_forecaster_observe(&self->forecaster, self->predicted++, entropy);
}

const float *dsc_predict_bits(dsc_predictor *predictor, size_t frame, size_t *count)
{
    if (!is_ready(predictor, frame))
        return NULL;
    while (predictor->predicted <= frame)
        predict_next(predictor);
    const dsc_group group = dsc_group_of(&predictor->model.batch, frame);
    *count = dsc_group_bits(&predictor->model.batch, group);
    return predictor->ratios + DSC_WIDEST_DIGIT * group.first;
}

const float *dsc_predict(dsc_predictor *predictor, size_t frame)
{
    size_t count = 0;
    const float *ratios = dsc_predict_bits(predictor, frame, &count);
    if (!ratios)
        return NULL;
    memcpy(predictor->padded, ratios, count * sizeof *ratios);
    for (size_t i = count; i < predictor->order.frame_bits; i++)
        predictor->padded[i] = PADDING_RATIO;
    return predictor->padded;
}

dsc_forecast dsc_predictor_forecast(dsc_predictor *predictor, size_t frame)
{
    if (!is_open(predictor, frame))
        return dsc_forecast_by_past(&predictor->forecaster, frame % predictor->frames);
    const dsc_batch *batch = &predictor->model.batch;
    dsc_forecast *forecast = &predictor->cqi[frame - batch->first_frame];
    if (forecast->variance == 0)
        *forecast = dsc_forecast_group(&predictor->model, dsc_group_of(batch, frame));
    return *forecast;
}

/* Bits from the air may name a level past the top. */
static void add_digit(dsc_sample_model *model, dsc_group group, const uint8_t *bits,
                      const float *ratios)
{
    const dsc_digit digit = model->batch.digits[group.digit];
    const float top = dsc_scale_of(model).top;
    float *levels = (float *)model->levels + group.first;
    for (size_t i = 0; i < group.count; i++) {
        unsigned value = 0;
        for (size_t at = i; at < group.count * (size_t)digit.planes; at += group.count)
            value = value << 1 | ((value ^ (bits ? bits[at] : ratios[at] > 0)) & 1);
        const float level = levels[i] + (float)(value << digit.lowest_plane);
        levels[i] = level < top ? level : top;
    }
}

void dsc_predictor_accept(dsc_predictor *predictor, const uint8_t *bits, bool is_right)
{
    size_t count = 0;
    const float *ratios = dsc_predict_bits(predictor, predictor->accepted, &count);
    if (!ratios)
        return;
    dsc_sample_model *model = &predictor->model;
    add_digit(model, dsc_group_of(&model->batch, predictor->accepted++), bits, ratios);
    predictor->is_batch_right = predictor->is_batch_right && bits && is_right;
    if (is_open(predictor, predictor->accepted))
        return;
    dsc_sample_model_close(model, predictor->is_batch_right);
    if (predictor->accepted < predictor->frames)
        open_batch(predictor);
}

void dsc_predictor_picture(const dsc_predictor *predictor, void *samples)
{
    dsc_canvas_write(&predictor->model.canvas, predictor->model.canvas.value, samples);
}
