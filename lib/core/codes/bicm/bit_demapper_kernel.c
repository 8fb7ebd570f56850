/* SPDX-License-Identifier: GPL-3.0-or-later */
/* BICM's soft demapper: from a symbol's likelihoods to the likelihood ratios of its bits. */
#include "base/vector_math.h"
#include "codes/bicm/gray_mapping.h"

#define SUREST_LR 1e6F

static void demap_bit(const dsc_row *likelihoods, unsigned points, unsigned bit, dsc_row *lr)
{
    for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
        dsc_vec zero = {0};
        dsc_vec one = {0};
        for (unsigned i = 0; i < points / 2; i++) {
            const unsigned label = i + (i >> bit << bit);
            zero += dsc_load(likelihoods[label].lane + lane);
            one += dsc_load(likelihoods[label | 1U << bit].lane + lane);
        }
        const dsc_vec all = dsc_load(lr->lane + lane) * zero / one;
        dsc_store(lr->lane + lane,
                  dsc_min(dsc_max(all, dsc_splat(1 / SUREST_LR)), dsc_splat(SUREST_LR)));
    }
}

static double entropy(const dsc_row *lr)
{
    dsc_vec sum = {0};
    for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
        const dsc_vec value = dsc_load(lr->lane + lane);
        sum += dsc_log(1 + value) - dsc_log(value) * value / (1 + value);
    }
    return dsc_sum_lanes(sum) / DSC_LN2;
}

const dsc_bit_demapper_kernels DSC_KERNEL(dsc_bit_demapper) = {demap_bit, entropy};
