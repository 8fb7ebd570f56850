/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The matched filter's SIMD kernel. VOLK's dot product is not used: with so few taps, its call
 * overhead dominates. */
#include "base/vector.h"
#include "phy/pulse.h"

#include <string.h>

typedef float quad __attribute__((vector_size(16)));

/* Outputs that are computed together when they share a filter phase, as nearly all do, so that each
 * tap is loaded once. */
#define TOGETHER 4

/* A partial horizontal sum: reduces a vector of complex numbers to two. */
DSC_INLINE quad folded(dsc_vec pairs)
{
    quad parts[DSC_WIDTH / 4];
    memcpy(parts, &pairs, sizeof pairs);
    quad sum = parts[0];
    for (int i = 1; i < DSC_WIDTH / 4; i++)
        sum += parts[i];
    return sum;
}

/* Writes `count` outputs, 1 or TOGETHER, whose inputs are `apart` samples apart. */
DSC_INLINE void filter_with(const float *taps, int reach, const dsc_complex *first, size_t apart,
                            size_t count, dsc_complex *values)
{
    dsc_vec sums[TOGETHER] = {{0}};
    for (int j = 0; j < 4 * reach; j += DSC_WIDTH) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            sums[i] += dsc_load(&first[i * apart].re + j) * dsc_load(taps + j);
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += 2) {
        const quad a = folded(sums[i]);
        const quad b = folded(sums[i + 1]);
        const quad both = DSC_SHUFFLE(a, b, 0, 1, 4, 5) + DSC_SHUFFLE(a, b, 2, 3, 6, 7);
        memcpy(values + i, &both, (count > 1 ? 2 : 1) * sizeof *values);
    }
}

DSC_INLINE void run_at(int sps, const dsc_matched_filter *filter, const dsc_complex *samples,
                       double first, double step, size_t count, dsc_complex *values)
{
    const int reach = DSC_PULSE_REACH * sps;
    const size_t apart = (size_t)(step + 0.5);
    const double start = first * DSC_PULSE_PHASES + 0.5;
    const double stride = step * DSC_PULSE_PHASES;
    for (int64_t i = 0; i < (int64_t)count;) {
        const uint64_t instant = (uint64_t)(int64_t)(start + (double)i * stride);
        const uint64_t last = (uint64_t)(int64_t)(start + (double)(i + TOGETHER - 1) * stride);
        const dsc_complex *from = &samples[instant / DSC_PULSE_PHASES + 1 - reach];
        const float *taps = filter->taps[instant % DSC_PULSE_PHASES];
        if (i + TOGETHER <= (int64_t)count &&
            last - instant == (TOGETHER - 1) * apart * DSC_PULSE_PHASES) {
            filter_with(taps, reach, from, apart, TOGETHER, values + i);
            i += TOGETHER;
        } else {
            filter_with(taps, reach, from, 0, 1, values + i++);
        }
    }
}

static void run(const dsc_matched_filter *filter, const dsc_complex *samples, double first,
                double step, size_t count, dsc_complex *values)
{
    if (filter->sps == 2) /* as a constant, so that the loop unrolls */
        run_at(2, filter, samples, first, step, count, values);
    else
        run_at(filter->sps, filter, samples, first, step, count, values);
}

const dsc_pulse_kernels DSC_KERNEL(dsc_pulse) = {run};
