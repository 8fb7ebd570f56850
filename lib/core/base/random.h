/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Random numbers from Threefry-2x32-20, a counter-based generator: draw number n is a function of
 * the key and n alone, so streams can be vectorised, cut up and replayed. The integers are the
 * same on every CPU. */
#ifndef DSC_BASE_RANDOM_H
#define DSC_BASE_RANDOM_H

#include "base/cpu.h"
#include "base/row.h"

/* Keeps apart the streams that share a seed. The air format depends on these numbers. */
typedef enum {
    DSC_FOR_INTERLEAVER = 1,
    DSC_FOR_LAYOUT = 2,
    DSC_FOR_AIR_ORDER = 3,
    DSC_FOR_SOURCE = 4,
    DSC_FOR_NOISE = 5,
    DSC_FOR_FADING = 6,
    DSC_FOR_PROBE = 7,
    DSC_FOR_FEEDBACK = 8,
    DSC_FOR_SCRAMBLER = 9,
    DSC_FOR_IMPAIRMENTS = 10,
    DSC_FOR_GRAPH = 11,
    DSC_FOR_CHAIN = 12,
    DSC_FOR_CUTS = 13,
    DSC_FOR_SEARCH = 14,
    DSC_FOR_PRIORS = 15,
    DSC_FOR_ACCESS = 16,
    DSC_FOR_MEDIUM = 17,
    DSC_FOR_SKETCH = 18,
    DSC_FOR_LEARNING = 19,
    DSC_FOR_BLOCK_HASHES = 20
} dsc_purpose;

uint64_t dsc_random_key(uint64_t seed, dsc_purpose purpose);

/* Bulk draws, numbered from `first`. The outputs need room for `count` rounded up to 16. */
typedef struct {
    void (*integers)(uint64_t key, uint64_t first, size_t count, uint32_t *low, uint32_t *high);
    /* Circular Gaussians of unit power. Each part reaches 6.7 standard deviations. */
    void (*gaussians)(uint64_t key, uint64_t first, size_t count, dsc_complex *values);
} dsc_random_kernels;

DSC_DECLARE_KERNELS(dsc_random_kernels, dsc_random);

/* Single draws, for building tables. */
typedef struct {
    uint64_t key;
    uint64_t drawn;
    uint32_t batch[DSC_LANES];
} dsc_rng;

dsc_rng dsc_rng_make(uint64_t seed, dsc_purpose purpose);
uint32_t dsc_rng_draw(dsc_rng *rng);

/* From 0 to below 1. */
static inline double dsc_rng_uniform(dsc_rng *rng)
{
    return dsc_rng_draw(rng) * 0x1p-32;
}

/* From 0 to sides - 1. */
uint32_t dsc_rng_below(dsc_rng *rng, size_t sides);

/* Fills `order` with 0 to count - 1 in random order. */
void dsc_rng_permutation(dsc_rng *rng, size_t count, uint32_t *order);

#endif
