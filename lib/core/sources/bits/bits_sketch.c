/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sketch of a file of bits is some of those bits. */
#include "channel/limit.h"
#include "sources/source_model.h"

#include <math.h>

/* From `./run benchmark link`: against a file without side information, the incremental code spends
 * this much for each bit of entropy, and this on each source bit. The first frame is spent in
 * finding the crossover. */
#define FOR_ENTROPY 1.05
#define FOR_EACH_BIT 0.025
#define FOR_THE_FIRST_FRAME 2000

static int32_t value_at(const dsc_content *content, dsc_reader reader, double place)
{
    const uint64_t bit = (uint64_t)(place * 8 * (double)content->size);
    uint8_t byte = 0;
    return dsc_read_some(reader, bit / 8, 1, &byte) ? byte >> (7 - bit % 8) & 1 : DSC_NO_VALUE;
}

static void fields(dsc_fields *at, int32_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = (int32_t)dsc_field(at, 1, (uint64_t)values[i]);
}

static double cost(const dsc_content *content, const int32_t *source, const int32_t *side,
                   size_t count)
{
    double known = 0;
    double differing = 0;
    for (size_t i = 0; i < count; i++) {
        known += side[i] != DSC_NO_VALUE;
        differing += side[i] != DSC_NO_VALUE && side[i] != source[i];
    }
    /* A standard deviation above what was counted. */
    const double crossover = fmin((differing + sqrt(differing + 1)) / fmax(known, 1), 0.5);
    const double share = known / (double)count;
    const double entropy = share * dsc_binary_entropy(crossover) + 1 - share;
    return FOR_THE_FIRST_FRAME + 8 * (double)content->size * (FOR_ENTROPY * entropy + FOR_EACH_BIT);
}

const dsc_sketching dsc_bits_sketching = {1, value_at, fields, cost};
