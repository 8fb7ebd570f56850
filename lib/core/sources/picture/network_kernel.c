/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/network.h"

#include "sources/picture/tile_math.h"

#define SECOND_WEIGHTS (DSC_FIRST_LAYER * DSC_FEATURES)
#define OUTPUT_WEIGHTS (SECOND_WEIGHTS + DSC_SECOND_LAYER * DSC_FIRST_LAYER)
#define WIDEST_LAYER (DSC_FIRST_LAYER > DSC_FEATURES ? DSC_FIRST_LAYER : DSC_FEATURES)

/* How fast Adam's two running means follow. */
#define MEAN_GAIN 0.1F
#define POWER_GAIN 0.005F
/* A tile's gradient is about 1 for a weight that matters. One that hardly does stays put. */
#define LEAST_GRADIENT 0.02F

DSC_INLINE void run_layer(const float *weights, const dsc_strip *inputs, int input_count,
                          dsc_strip *units, int unit_count)
{
    dsc_multiply((dsc_matrix){weights, input_count, 1}, inputs->at, unit_count, input_count,
                 DSC_TILE, false, units->at);
}

DSC_INLINE void rectify(dsc_strip *units, int count)
{
    for (int i = 0; i < count; i++)
        for (int v = 0; v < DSC_STRIP_VECTORS; v++)
            DSC_PART(units[i], v) =
                i + 1 < count ? dsc_max(DSC_PART(units[i], v), dsc_splat(0)) : dsc_splat(1);
}

static void run(const dsc_weights *weights, const dsc_strip *features, dsc_activity *activity)
{
    run_layer(weights->at, features, DSC_FEATURES, activity->first, DSC_FIRST_LAYER);
    rectify(activity->first, DSC_FIRST_LAYER);
    run_layer(weights->at + SECOND_WEIGHTS, activity->first, DSC_FIRST_LAYER, activity->second,
              DSC_SECOND_LAYER);
    rectify(activity->second, DSC_SECOND_LAYER);
    run_layer(weights->at + OUTPUT_WEIGHTS, activity->second, DSC_SECOND_LAYER,
              (dsc_strip *)&activity->outputs, DSC_OUTPUTS);
}

DSC_INLINE void blame_weights(const dsc_strip *inputs, int input_count, const dsc_strip *by_units,
                              int unit_count, float *gradient)
{
    float by_sample[DSC_TILE * WIDEST_LAYER];
    dsc_transpose(inputs, input_count, input_count, by_sample);
    dsc_multiply((dsc_matrix){by_units->at, DSC_TILE, 1}, by_sample, unit_count, DSC_TILE,
                 input_count, true, gradient);
}

DSC_INLINE void blame_inputs(const float *weights, const dsc_strip *inputs, int input_count,
                             const dsc_strip *by_units, int unit_count, dsc_strip *by_inputs)
{
    dsc_multiply((dsc_matrix){weights, 1, input_count}, by_units->at, input_count, unit_count,
                 DSC_TILE, false, by_inputs->at);
    for (int i = 0; i < input_count; i++)
        for (int v = 0; v < DSC_STRIP_VECTORS; v++)
            DSC_PART(by_inputs[i], v) = i + 1 < input_count
                                            ? dsc_select(DSC_PART(inputs[i], v) > 0,
                                                         DSC_PART(by_inputs[i], v), dsc_splat(0))
                                            : dsc_splat(0);
}

static void blame(const dsc_weights *weights, const dsc_strip *features,
                  const dsc_activity *activity, const dsc_judgement *by_outputs,
                  dsc_weights *gradient)
{
    const dsc_strip *by_last = (const dsc_strip *)by_outputs;
    dsc_strip by_second[DSC_SECOND_LAYER];
    dsc_strip by_first[DSC_FIRST_LAYER];
    blame_weights(activity->second, DSC_SECOND_LAYER, by_last, DSC_OUTPUTS,
                  gradient->at + OUTPUT_WEIGHTS);
    blame_inputs(weights->at + OUTPUT_WEIGHTS, activity->second, DSC_SECOND_LAYER, by_last,
                 DSC_OUTPUTS, by_second);
    blame_weights(activity->first, DSC_FIRST_LAYER, by_second, DSC_SECOND_LAYER,
                  gradient->at + SECOND_WEIGHTS);
    blame_inputs(weights->at + SECOND_WEIGHTS, activity->first, DSC_FIRST_LAYER, by_second,
                 DSC_SECOND_LAYER, by_first);
    blame_weights(features, DSC_FEATURES, by_first, DSC_FIRST_LAYER, gradient->at);
}

static void descend(dsc_weights *weights, dsc_adam *adam, float rate)
{
    const float power_gain = fmaxf(POWER_GAIN, (float)(1 / ++adam->steps));
    for (int i = 0; i < DSC_WEIGHTS; i += DSC_WIDTH) {
        const dsc_vec gradient = dsc_load(adam->gradient.at + i);
        dsc_vec mean = dsc_load(adam->mean.at + i);
        dsc_vec power = dsc_load(adam->power.at + i);
        mean += MEAN_GAIN * (gradient - mean);
        power += power_gain * (gradient * gradient - power);
        dsc_store(adam->mean.at + i, mean);
        dsc_store(adam->power.at + i, power);
        dsc_store(adam->gradient.at + i, dsc_splat(0));
        dsc_store(weights->at + i,
                  dsc_load(weights->at + i) - rate * mean / (dsc_sqrt(power) + LEAST_GRADIENT));
    }
}

const dsc_network_kernels DSC_KERNEL(dsc_network) = {run, blame, descend};
