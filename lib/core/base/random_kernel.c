/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/random.h"
#include "base/vector_math.h"

#include <string.h>

typedef struct {
    dsc_uvec low, high;
} draws;

DSC_INLINE draws threefry(uint64_t key, uint64_t first)
{
    static const unsigned rotations[8] = {13, 15, 26, 6, 17, 29, 16, 24};
    const uint32_t keys[3] = {(uint32_t)key, (uint32_t)(key >> 32),
                              (uint32_t)key ^ (uint32_t)(key >> 32) ^ 0x1bd11bdaU};
    const dsc_uvec counters = (uint32_t)first + dsc_lane_numbers();
    const dsc_uvec minus_carry = (dsc_uvec)(counters < (uint32_t)first);
    draws x = {counters + keys[0], (uint32_t)(first >> 32) - minus_carry + keys[1]};
#pragma GCC unroll 20
    for (unsigned round = 0; round < 20; round++) {
        x.low += x.high;
        x.high = (x.high << rotations[round % 8] | x.high >> (32 - rotations[round % 8])) ^ x.low;
        if (round % 4 == 3) {
            const unsigned injection = round / 4 + 1;
            x.low += keys[injection % 3];
            x.high += keys[(injection + 1) % 3] + injection;
        }
    }
    return x;
}

static void integers(uint64_t key, uint64_t first, size_t count, uint32_t *low, uint32_t *high)
{
    for (size_t i = 0; i < count; i += DSC_WIDTH) {
        const draws x = threefry(key, first + i);
        memcpy(low + i, &x.low, sizeof x.low);
        memcpy(high + i, &x.high, sizeof x.high);
    }
}

/* Box and Muller's method: the power is exponential and the phase uniform. */
static void gaussians(uint64_t key, uint64_t first, size_t count, dsc_complex *values)
{
    for (size_t i = 0; i < count; i += DSC_WIDTH) {
        const draws x = threefry(key, first + i);
        const dsc_vec uniform = (__builtin_convertvector(x.low, dsc_vec) + 0.5F) * 0x1p-32F;
        const dsc_vec radius = dsc_sqrt(dsc_abs(dsc_log(uniform)));
        const dsc_complex_vec phasor = dsc_phasor(x.high);
        dsc_store_complex(values + i, (dsc_complex_vec){radius * phasor.re, radius * phasor.im});
    }
}

const dsc_random_kernels DSC_KERNEL(dsc_random) = {integers, gaussians};
