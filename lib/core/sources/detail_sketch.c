/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/detail_sketch.h"

#include "sources/source_model.h"

#include <math.h>
#include <stdlib.h>

#define ORDER_BITS 4
/* A Laplacian error e has an entropy of E[log2(2 e^(1 + gamma) |e|)] bits, at any scale. */
#define LAPLACIAN_SPREAD 9.68

void dsc_detail_fields(dsc_fields *at, int32_t *values, size_t count)
{
    enum { ZERO = DSC_LARGEST_DETAIL };
    double logarithms = 0;
    for (size_t i = 0; i < count; i++)
        logarithms += log2(1 + abs(values[i]));
    const unsigned order =
        dsc_saturating_field(at, ORDER_BITS, (unsigned)(logarithms / fmax((double)count, 1)));
    for (size_t i = 0; i < count; i++) {
        const uint64_t raised =
            dsc_change_field(at, order, (uint64_t)((int64_t)values[i] + ZERO), ZERO);
        at->failed = at->failed || raised > 2 * (uint64_t)ZERO;
        values[i] = at->failed ? 0 : (int32_t)raised - ZERO;
    }
}

/* The mean entropy, and its standard error. `side` may be NULL. */
static double entropy_at_most(const int32_t *source, const int32_t *side, size_t count)
{
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        const int32_t expected = side && side[i] != DSC_NO_VALUE ? side[i] : 0;
        const double bits = log2(1 + LAPLACIAN_SPREAD * abs(source[i] - expected));
        sum += bits;
        squares += bits * bits;
    }
    const double mean = sum / (double)count;
    /* As if one more value had been a few bits off, so that a short flat sketch proves little. */
    return mean + sqrt(squares - sum * mean + 16) / (double)count;
}

double dsc_detail_entropy(const int32_t *source, const int32_t *side, size_t count)
{
    return fmin(entropy_at_most(source, side, count), entropy_at_most(source, NULL, count));
}
