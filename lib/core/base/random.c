/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/random.h"

uint64_t dsc_random_key(uint64_t seed, dsc_purpose purpose)
{
    uint32_t low[DSC_LANES];
    uint32_t high[DSC_LANES];
    dsc_random_portable.integers(seed, purpose, 1, low, high);
    return (uint64_t)high[0] << 32 | low[0];
}

dsc_rng dsc_rng_make(uint64_t seed, dsc_purpose purpose)
{
    return (dsc_rng){.key = dsc_random_key(seed, purpose)};
}

uint32_t dsc_rng_draw(dsc_rng *rng)
{
    if (rng->drawn % DSC_LANES == 0) {
        uint32_t unused[DSC_LANES];
        dsc_random_portable.integers(rng->key, rng->drawn, DSC_LANES, rng->batch, unused);
    }
    return rng->batch[rng->drawn++ % DSC_LANES];
}

uint32_t dsc_rng_below(dsc_rng *rng, size_t sides)
{
    return (uint32_t)((uint64_t)dsc_rng_draw(rng) * sides >> 32);
}

void dsc_rng_permutation(dsc_rng *rng, size_t count, uint32_t *order)
{
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t place = dsc_rng_below(rng, i + 1);
        order[i] = order[place];
        order[place] = i;
    }
}
