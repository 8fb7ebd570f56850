/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Many 8-bit pictures never use some levels, as when a video's range has been stretched. Those are
 * found by counting, and their neighbours take their room. */
#ifndef DSC_SOURCES_PICTURE_LEVEL_HISTOGRAM_H
#define DSC_SOURCES_PICTURE_LEVEL_HISTOGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DSC_COUNTED_LEVELS 256

/* Start from {0}. */
typedef struct {
    uint32_t counts[DSC_COUNTED_LEVELS];
    float edges[DSC_COUNTED_LEVELS]; /* the lower one of each level */
    bool has_gaps;
} dsc_level_histogram;

/* Adds those levels, and renews the edges. */
void dsc_histogram_add(dsc_level_histogram *histogram, const float *levels, size_t count);

#endif
