/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fixed_point.h"
#include "base/vector_math.h"
#include "channel/correlation.h"
#include "trellis/map.h"

DSC_INLINE dsc_vec prior_mean(const float *side, float correlation)
{
    return dsc_clamp(correlation * dsc_load(side), DSC_SUREST_MEAN);
}

static void soften(dsc_row *values, size_t rows)
{
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec ratio = dsc_load(values[row].lane + lane);
            const dsc_vec size = dsc_max(dsc_abs(ratio), dsc_splat(0));
            const dsc_vec lr = dsc_exp(-dsc_min(size, dsc_splat(30)));
            const dsc_vec mean = (1 - lr) / (1 + lr); /* tanh(size / 2) */
            dsc_store(values[row].lane + lane, dsc_select(ratio < 0, -mean, mean));
        }
    }
}

/* Means are tanh(ratio / 2), so this is the sum of two log-likelihood ratios. */
static void merge(dsc_row *means, const dsc_row *other, float factor, size_t rows)
{
    const float surest = 0.99999F;
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec a = dsc_clamp(dsc_load(means[row].lane + lane), surest);
            const dsc_vec b = dsc_clamp(factor * dsc_load(other[row].lane + lane), surest);
            dsc_store(means[row].lane + lane, (a + b) / (1 + a * b));
        }
    }
}

static void to_beliefs(const dsc_row *side, float correlation, size_t rows, dsc_row *beliefs)
{
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec mean = prior_mean(side[row].lane + lane, correlation);
            dsc_store(beliefs[2 * row].lane + lane, 1 - mean);
            dsc_store(beliefs[2 * row + 1].lane + lane, 1 + mean);
        }
    }
}

static void to_ratios(const dsc_row *side, float correlation, size_t rows, dsc_fixed_row *ratios)
{
    DSC_FOR_EACH_FIXED(lane, apart, rows)
    dsc_fixed_store(
        (int16_t *)ratios + lane, apart,
        dsc_load_ratios((const float *)side + lane, apart, correlation, DSC_SUREST_MEAN));
}

static double entropy(const dsc_row *side, size_t rows, float correlation)
{
    dsc_vec sum = {0};
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec p = (1 - prior_mean(side[row].lane + lane, correlation)) / 2;
            sum -= p * dsc_log(p) + (1 - p) * dsc_log(1 - p);
        }
    }
    return dsc_sum_lanes(sum) / DSC_LN2;
}

static double cross_entropy(const dsc_row *side, const dsc_row *posterior_means, size_t rows)
{
    dsc_vec sum = {0};
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec mean = prior_mean(side[row].lane + lane, 1);
            const dsc_ivec is_one = dsc_load(posterior_means[row].lane + lane) > 0;
            sum -= dsc_log((1 + dsc_select(is_one, mean, -mean)) / 2);
        }
    }
    return dsc_sum_lanes(sum) / DSC_LN2;
}

/* With prior mean a = correlation * s and posterior mean t, one bit adds s (t - a) / (1 - a^2) to
 * the slope, and the square of that to the information. */
static dsc_evidence weigh(const dsc_row *side, const dsc_row *posterior_means, size_t rows,
                          float correlation)
{
    dsc_vec slope = {0};
    dsc_vec information = {0};
    dsc_vec full_information = {0};
    dsc_vec agreement = {0};
    dsc_vec weight = {0};
    dsc_vec doubt = {0};
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec value = dsc_load(side[row].lane + lane);
            const dsc_vec s = dsc_select(dsc_abs(value) < 2, value, dsc_splat(0));
            const dsc_vec t = dsc_load(posterior_means[row].lane + lane);
            const dsc_vec a = correlation * s;
            const dsc_vec sensitivity = s / (1.000001F - a * a);
            const dsc_vec score = sensitivity * (t - a);
            slope += score;
            information += score * score;
            full_information += sensitivity * s;
            agreement += dsc_select(t > 0, s, -s);
            weight += s * s;
            doubt += 1 - t * t;
        }
    }
    return (dsc_evidence){
        dsc_sum_lanes(slope),     dsc_sum_lanes(information), dsc_sum_lanes(full_information),
        dsc_sum_lanes(agreement), dsc_sum_lanes(weight),      dsc_sum_lanes(doubt)};
}

const dsc_correlation_kernels DSC_KERNEL(dsc_correlation) = {
    soften, merge, to_beliefs, to_ratios, entropy, cross_entropy, weigh};
