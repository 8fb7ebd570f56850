/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/level_histogram.h"

/* A level is taken to be unused if those on both sides have come this often, and it never has. */
#define LEAST_EVIDENCE 12
/* Wider ones are more likely to be what the scene lacks so far. */
#define WIDEST_GAP 8

/* Each level between the two keeps room for the chance that it has been missed by luck. */
static void close_gap(dsc_level_histogram *histogram, int below, int above)
{
    const uint32_t *counts = histogram->counts;
    const uint32_t evidence = counts[below] < counts[above] ? counts[below] : counts[above];
    if (evidence < LEAST_EVIDENCE || above - below - 1 > WIDEST_GAP)
        return;
    const float middle = (float)(below + above) / 2;
    const float room = 1 / (float)(evidence < 1000 ? evidence : 1000);
    for (int level = below + 1; level <= above; level++)
        histogram->edges[level] = middle + room * ((float)level - 0.5F - middle);
    histogram->has_gaps = true;
}

void dsc_histogram_add(dsc_level_histogram *histogram, const float *levels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t *seen = &histogram->counts[(uint8_t)levels[i]];
        *seen += *seen < UINT32_MAX;
    }
    histogram->has_gaps = false;
    for (int level = 0, used = -1; level < DSC_COUNTED_LEVELS; level++) {
        histogram->edges[level] = (float)level - 0.5F;
        if (histogram->counts[level] == 0)
            continue;
        if (used >= 0 && level > used + 1)
            close_gap(histogram, used, level);
        used = level;
    }
}
