/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/vector_math.h"
#include "mapping/constellation.h"
#include "mapping/label_llrs.h"

/* The demapper's floor, on which the decoders rely to stay within a float's range. */
#define LEAST_LIKELIHOOD 1e-8F
#define LARGEST_LLR 20.0F

/* A symbol's bits are counted from the lowest of its first label. */
DSC_INLINE dsc_vec load_llrs(const dsc_label_llrs *given, size_t first_symbol, unsigned bit)
{
    const unsigned size = given->label_bits;
    const size_t stride = (size_t)given->labels * size;
    const float *from =
        given->llrs + first_symbol * stride + (bit / size * size + size - 1 - bit % size);
    float values[DSC_WIDTH];
    for (unsigned i = 0; i < DSC_WIDTH; i++)
        values[i] = from[i * stride];
    dsc_vec llrs;
    __builtin_memcpy(&llrs, values, sizeof llrs);
    return llrs;
}

/* Returns the sum of the LLRs' sizes. */
DSC_INLINE dsc_vec weigh_axis(const dsc_label_llrs *given, size_t first_symbol, unsigned first_bit,
                              unsigned bits, dsc_vec *weights)
{
    const dsc_vec one = dsc_splat(1);
    dsc_vec said = {0};
    weights[0] = one;
    for (unsigned bit = 0; bit < bits; bit++) {
        const dsc_vec llr = load_llrs(given, first_symbol, first_bit + bit);
        /* NaN fails every comparison, and so counts as 0. */
        const dsc_vec size = dsc_select(dsc_abs(llr) > 0, dsc_abs(llr), dsc_splat(0));
        const dsc_vec against = dsc_exp(-dsc_min(size, dsc_splat(LARGEST_LLR)));
        const dsc_vec of_zero = dsc_select(llr > 0, against, one);
        const dsc_vec of_one = dsc_select(llr < 0, against, one);
        for (unsigned lower = 0; lower < 1U << bit; lower++) {
            weights[lower + (1U << bit)] = weights[lower] * of_one;
            weights[lower] *= of_zero;
        }
        said += size;
    }
    return said;
}

static size_t to_likelihoods(const dsc_label_llrs *given, const uint32_t *order,
                             dsc_row *likelihoods)
{
    const unsigned bits = given->labels * given->label_bits / given->axes;
    size_t erased = 0;
    for (size_t row = 0; row < given->rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const size_t first_symbol = (size_t)order[row] * DSC_LANES + lane;
            dsc_vec said = {0};
            for (unsigned axis = 0; axis < given->axes; axis++) {
                dsc_vec weights[DSC_MAX_POINTS];
                said += weigh_axis(given, first_symbol, axis * bits, bits, weights);
                dsc_row *to = likelihoods + ((row * given->axes + axis) << bits);
                for (unsigned i = 0; i < 1U << bits; i++)
                    dsc_store(to[i].lane + lane, dsc_max(weights[i], dsc_splat(LEAST_LIKELIHOOD)));
            }
            erased += (size_t)dsc_sum_lanes(dsc_select(said > 0, dsc_splat(0), dsc_splat(1)));
        }
    }
    return erased;
}

const dsc_label_llr_kernels DSC_KERNEL(dsc_label_llr) = {to_likelihoods};
