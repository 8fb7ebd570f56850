/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/model_training.h"

#include "base/fail.h"
#include "sources/picture/predictor.h"

#include <math.h>

#define FRAME_BITS 48000
/* 1.3 GB, which is the examples of some 500 clips. */
#define STORED_TILES 64000
/* Each example is then studied about ten times. */
#define STEPS_FOR_A_CLIP 150
#define TILES_IN_A_STEP 8
#define HIGHEST_RATE 0.003

struct dsc_training {
    dsc_pool pool;
    dsc_learner *learner;
    size_t clips, shown;
    uint8_t frame[FRAME_BITS];
    int16_t rounded[DSC_WEIGHTS];
};

/* Each layer keeps the power of its inputs, but for the last, which starts by saying little. */
static void scatter_weights(dsc_learner *learner)
{
    for (int i = 0; i < DSC_WEIGHTS; i++) {
        const bool is_last = i >= DSC_WEIGHTS - DSC_OUTPUTS * DSC_SECOND_LAYER;
        const double reach = is_last ? 0.05 : sqrt(6.0 / DSC_FEATURES);
        learner->weights.at[i] = (float)(reach * (dsc_rng_draw(&learner->rng) * 0x1p-31 - 1));
    }
}

dsc_status dsc_training_create(size_t clips, uint64_t seed, dsc_training **training)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    dsc_pool pool = {0};
    dsc_training *made = DSC_TAKE(&pool, dsc_training, 1);
    dsc_learner *learner = dsc_learner_make(STORED_TILES, isa, &pool);
    if (!made || !learner) {
        dsc_pool_release(pool);
        return dsc_pool_status(&pool);
    }
    learner->rng = dsc_rng_make(seed, DSC_FOR_LEARNING);
    scatter_weights(learner);
    made->pool = pool;
    made->learner = learner;
    made->clips = clips;
    *training = made;
    return DSC_OK;
}

void dsc_training_destroy(dsc_training *training)
{
    if (training)
        dsc_pool_release(training->pool);
}

/* It rises while there are few examples, and then falls to nothing. */
static double rate_at(const dsc_training *training, size_t clip)
{
    const double done = fmin((double)clip / (double)training->clips, 1);
    return HIGHEST_RATE * fmin(0.1 + 10 * done, 1 - done);
}

dsc_status dsc_training_show(dsc_training *training, const dsc_picture_shape *shape,
                             const void *pictures, size_t count, bool has_side)
{
    const dsc_plane_order order = {*shape, FRAME_BITS, .is_stream = count > 2};
    size_t frames = 0;
    dsc_predictor *predictor = NULL;
    DSC_TRY(dsc_plane_order_frames(&order, &frames));
    DSC_TRY(dsc_predictor_create_in(&order, (dsc_model_help){.offline_learner = training->learner},
                                    &predictor));
    for (size_t picture = has_side; picture < count; picture++) {
        if (picture == has_side)
            dsc_predictor_start(predictor, pictures, has_side ? dsc_sample_count(shape) : 0);
        else
            dsc_predictor_go_on(predictor);
        const uint8_t *samples = (const uint8_t *)pictures + picture * dsc_shape_bytes(shape);
        for (size_t frame = 0; frame < frames; frame++) {
            dsc_plane_order_split(&order, samples, frame, training->frame);
            dsc_predictor_accept(predictor, training->frame, true);
        }
    }
    dsc_predictor_destroy(predictor);
    const size_t clip = training->shown++;
    dsc_learner_train(training->learner,
                      (dsc_lesson){STEPS_FOR_A_CLIP, TILES_IN_A_STEP, rate_at(training, clip),
                                   rate_at(training, clip + 1)});
    return DSC_OK;
}

const int16_t *dsc_training_weights(dsc_training *training, size_t *count)
{
    for (int i = 0; i < DSC_WEIGHTS; i++)
        training->rounded[i] = (int16_t)lround(
            fmin(fmax(training->learner->weights.at[i] * DSC_WEIGHT_STEPS, INT16_MIN), INT16_MAX));
    *count = DSC_WEIGHTS;
    return training->rounded;
}
