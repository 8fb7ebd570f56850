/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/sample_model.h"

#include "base/fail.h"
#include "base/row.h"

#include <math.h>

/* The network is trained before each batch, on about the last batch's examples. Twice the steps
 * would gain 0.5%, for a fifth more time. */
#define STORED_TILES 160
#define MOST_NEW_TILES 128
#define STEPS_FOR_A_TILE 0.4 /* of the batch that is to come */
#define FEWEST_STEPS 24
#define MOST_STEPS 256
#define FIRST_RATE 7e-4
#define LAST_RATE 7e-5
/* In a stream, picture n takes 1 / n of those examples and steps, down to this share. */
#define LEAST_EFFORT 0.1
/* 140 examples for each term. */
#define REGRESSION_TILES 96
/* Offline training takes one tile in so many, so that its store holds many clips. */
#define OFFLINE_SPACING 12
/* A third of a millisecond, which is worth waking a thread for. */
#define FEWEST_SHARED_TILES 16

dsc_status dsc_sample_model_init(dsc_sample_model *model, const dsc_plane_order *order,
                                 dsc_model_help help, dsc_pool *pool)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    const size_t tiles = dsc_divide_up(dsc_most_pixels_in_a_batch(order), DSC_TILE);
    model->canvas = dsc_canvas_make(&order->shape, pool);
    model->motion = dsc_motion_make(&order->shape, isa, pool);
    model->features = DSC_KERNELS_FOR(dsc_context_features, isa);
    model->learner =
        help.offline_learner ? help.offline_learner : dsc_learner_make(STORED_TILES, isa, pool);
    model->trains_offline = help.offline_learner;
    model->thread_pool = help.thread_pool;
    model->bits = DSC_TAKE(pool, float, dsc_pixel_count(&order->shape));
    model->mixtures = DSC_TAKE(pool, dsc_mixture, tiles);
    model->levels = DSC_TAKE(pool, dsc_strip, tiles);
    model->bases = DSC_TAKE(pool, dsc_strip, tiles);
    model->hindsights = DSC_TAKE(pool, dsc_hindsight, tiles);
    for (int i = 0; i < DSC_EARLIER_CHANNELS; i++)
        model->traces[i] = DSC_TAKE(pool, dsc_trace, tiles * DSC_TILE);
    return dsc_pool_status(pool);
}

/* Offline training's examples would outlive the histogram. */
static bool counts_levels(const dsc_sample_model *model)
{
    const dsc_picture_shape *shape = &model->canvas.shape;
    return shape->format.depth == 8 && shape->max_error == 0 && !model->trains_offline;
}

void dsc_sample_model_start(dsc_sample_model *model, const void *side, size_t count)
{
    const dsc_picture_shape *shape = &model->canvas.shape;
    dsc_canvas_set_side(&model->canvas, side, count);
    dsc_motion_reset(&model->motion);
    /* Before any prediction, the misses are taken to be a sixteenth of the range. */
    for (size_t i = 0; i < dsc_pixel_count(shape) * (size_t)shape->format.channels; i++)
        model->canvas.miss[i] = (float)dsc_top_level(shape) / 16;
    for (long channel = 0; channel < shape->format.channels; channel++) {
        model->histograms[channel] = (dsc_level_histogram){0};
        if (counts_levels(model) && !dsc_is_subsampled(shape, channel))
            dsc_histogram_add(&model->histograms[channel],
                              dsc_plane(&model->canvas, model->canvas.side, channel),
                              dsc_pixel_count(shape));
    }
    model->pictures++;
}

void dsc_sample_model_go_on(dsc_sample_model *model)
{
    dsc_canvas_roll(&model->canvas);
    model->pictures++;
}

static dsc_linear_model *linear_model_of(dsc_sample_model *model, bool is_finest)
{
    const long channel = model->batch.channel;
    return &model->linear[is_finest][model->batch.pass.kind]
                         [channel < DSC_CHANNEL_KINDS ? channel : DSC_CHANNEL_KINDS - 1];
}

static dsc_linear_model *present_linear_model(dsc_sample_model *model)
{
    const bool is_subsampled = dsc_is_subsampled(&model->canvas.shape, model->batch.channel);
    return linear_model_of(model, model->batch.pass.stride == (is_subsampled ? 4 : 2));
}

static dsc_view view_of(dsc_sample_model *model)
{
    dsc_view view = {&model->canvas, &model->batch, present_linear_model(model), {NULL}, false};
    for (long i = 0; i < DSC_EARLIER_CHANNELS && i < model->batch.channel; i++)
        view.earlier[i] = model->traces[(model->batch.channel - 1 - i) % DSC_EARLIER_CHANNELS];
    return view;
}

static size_t tiles_of(const dsc_batch *batch)
{
    return dsc_divide_up(batch->pixels, DSC_TILE);
}

/* The last tile repeats the last pixel. */
static void list_tile(const dsc_batch *batch, size_t tile, uint32_t *indices)
{
    for (size_t i = 0, index = tile * DSC_TILE; i < DSC_TILE; i++, index++)
        indices[i] = (uint32_t)(index < batch->pixels ? index : batch->pixels - 1);
}

/* Short runs from all over the batch: single pixels would each miss the cache. */
static void draw_tile(dsc_sample_model *model, uint32_t *indices)
{
    enum { RUN = 4 };
    const uint32_t pixels = (uint32_t)model->batch.pixels;
    for (int i = 0; i < DSC_TILE; i++)
        indices[i] = i % RUN == 0 ? dsc_rng_below(&model->learner->rng, pixels)
                                  : (indices[i - 1] + 1) % pixels;
}

/* The side picture is from the same camera, and already shows how to interpolate at this scale. */
static void learn_from_side(dsc_sample_model *model)
{
    dsc_view view = view_of(model);
    view.of_side = true;
    dsc_products products = {0};
    for (size_t tile = 0; tile < tiles_of(&model->batch) && tile < REGRESSION_TILES; tile++) {
        uint32_t indices[DSC_TILE];
        dsc_terms terms;
        dsc_surroundings found;
        draw_tile(model, indices);
        model->features->extract(&view, indices, &terms, &found);
        model->features->add_examples(&terms, &found, &found.side, &products, NULL);
    }
    dsc_regression_learn(&present_linear_model(model)->spatial, &products, DSC_NEIGHBOURS);
}

static double effort_of(const dsc_sample_model *model)
{
    return fmax(1 / (double)model->pictures, LEAST_EFFORT);
}

static void prepare(dsc_sample_model *model)
{
    const dsc_batch *batch = &model->batch;
    if (dsc_begins_lattice(batch) && batch->channel == 0)
        dsc_motion_follow(&model->motion, &model->canvas, &batch->pass, model->thread_pool);
    dsc_linear_model *linear = present_linear_model(model);
    if (linear->joint.examples == 0)
        *linear = *linear_model_of(model, false);
    if (dsc_begins_lattice(batch) && !model->canvas.has_memory)
        learn_from_side(model);
    if (model->trains_offline)
        return;
    const double steps =
        fmin(fmax(STEPS_FOR_A_TILE * (double)tiles_of(batch), FEWEST_STEPS), MOST_STEPS);
    dsc_learner_train(model->learner,
                      (dsc_lesson){(size_t)(effort_of(model) * steps), 1, FIRST_RATE, LAST_RATE});
}

static void predict_tiles(void *context, size_t first, size_t end)
{
    dsc_sample_model *model = context;
    const dsc_learner *learner = model->learner;
    const dsc_view view = view_of(model);
    for (size_t tile = first; tile < end; tile++) {
        uint32_t indices[DSC_TILE];
        dsc_terms terms;
        dsc_surroundings found;
        dsc_activity activity;
        list_tile(&model->batch, tile, indices);
        model->features->extract(&view, indices, &terms, &found);
        learner->network->run(&learner->weights, found.features, &activity);
        learner->mixture->form(&found, &activity.outputs, &model->mixtures[tile]);
        model->bases[tile] = found.base;
        model->levels[tile] = (dsc_strip){0};
    }
}

void dsc_sample_model_open(dsc_sample_model *model, const dsc_batch *batch)
{
    const unsigned long float_mode = dsc_flush_denormals();
    model->batch = *batch;
    prepare(model);
    dsc_restore_float_mode(float_mode);
    dsc_thread_pool_share(model->thread_pool, tiles_of(batch), FEWEST_SHARED_TILES, predict_tiles,
                          model);
}

/* Before the canvas changes, so that each sample looks as it did when it was predicted. */
static void take_examples(dsc_sample_model *model)
{
    const dsc_view view = view_of(model);
    const size_t wanted =
        (size_t)ceil(effort_of(model) * fmin((double)tiles_of(&model->batch), MOST_NEW_TILES));
    const size_t kept =
        model->trains_offline ? 1 + tiles_of(&model->batch) / OFFLINE_SPACING : wanted;
    dsc_products spatial = {0};
    dsc_products joint = {0};
    for (size_t tile = 0; tile < wanted; tile++) {
        dsc_example spare;
        dsc_example *example = tile < kept ? dsc_learner_new_example(model->learner) : &spare;
        uint32_t indices[DSC_TILE];
        dsc_terms terms;
        dsc_strip values;
        draw_tile(model, indices);
        model->features->extract(&view, indices, &terms, &example->found);
        for (int i = 0; i < DSC_TILE; i++) {
            const size_t from = indices[i] / DSC_TILE;
            example->levels.at[i] = model->levels[from].at[indices[i] % DSC_TILE];
            values.at[i] = model->hindsights[from].value.at[indices[i] % DSC_TILE];
        }
        example->scale = dsc_scale_of(model);
        if (tile < REGRESSION_TILES)
            model->features->add_examples(&terms, &example->found, &values, &spatial, &joint);
    }
    dsc_regression_learn(&present_linear_model(model)->spatial, &spatial, DSC_NEIGHBOURS);
    dsc_regression_learn(&present_linear_model(model)->joint, &joint, DSC_JOINT_TERMS);
}

static void paint(dsc_sample_model *model)
{
    const dsc_canvas *canvas = &model->canvas;
    const dsc_batch *batch = &model->batch;
    float *value = dsc_plane(canvas, canvas->value, batch->channel);
    float *miss = dsc_plane(canvas, canvas->miss, batch->channel);
    const float *moved = dsc_plane(canvas, canvas->moved, batch->channel);
    dsc_trace *traces = model->traces[batch->channel % DSC_EARLIER_CHANNELS];
    double total = 0;
    for (size_t index = 0; index < batch->pixels; index++) {
        const dsc_point pixel = dsc_pixel_of(batch, index);
        const long place = pixel.y * canvas->shape.format.width + pixel.x;
        const dsc_hindsight *seen = &model->hindsights[index / DSC_TILE];
        const size_t i = index % DSC_TILE;
        value[place] = seen->value.at[i];
        miss[place] = seen->miss.at[i];
        model->bits[place] = seen->bits.at[i] + (batch->channel > 0 ? model->bits[place] : 0);
        total += seen->bits.at[i];
        if (batch->channel + 1 < canvas->shape.format.channels)
            traces[index] =
                (dsc_trace){miss[place], value[place] - model->bases[index / DSC_TILE].at[i],
                            value[place] - moved[place]};
    }
    model->total_bits += total;
}

static void look_back(void *context, size_t first, size_t end)
{
    const dsc_sample_model *model = context;
    for (size_t tile = first; tile < end; tile++)
        model->learner->mixture->look_back(&model->mixtures[tile], &model->levels[tile],
                                           dsc_scale_of(model), model->canvas.shape.max_error == 0,
                                           &model->hindsights[tile]);
}

void dsc_sample_model_close(dsc_sample_model *model, bool is_right)
{
    dsc_thread_pool_share(model->thread_pool, tiles_of(&model->batch),
                          8 * (size_t)FEWEST_SHARED_TILES, look_back, model);
    const unsigned long float_mode = dsc_flush_denormals();
    if (is_right)
        take_examples(model);
    paint(model);
    if (is_right && counts_levels(model))
        dsc_histogram_add(&model->histograms[model->batch.channel], (const float *)model->levels,
                          model->batch.pixels);
    dsc_restore_float_mode(float_mode);
}
