/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Many 8-bit pictures never use some levels, as when a video's range has been stretched. Those are
 * found by counting, and their neighbours take their room. */
#ifndef DSC_SOURCES_PLANES_LEVEL_CENSUS_H
#define DSC_SOURCES_PLANES_LEVEL_CENSUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DSC_COUNTED_LEVELS 256

/* Start from {0}. */
typedef struct {
    uint32_t counts[DSC_COUNTED_LEVELS];
    float edges[DSC_COUNTED_LEVELS]; /* the lower one of each level */
    bool has_gaps;
} dsc_level_census;

/* Adds those levels, and renews the edges. */
void dsc_census_add(dsc_level_census *census, const float *levels, size_t count);

#endif
