/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A channel's samples as levels: whole numbers from 0, in the largest step that they share. */
#ifndef DSC_SOURCES_SIGNAL_SIGNAL_RANGE_H
#define DSC_SOURCES_SIGNAL_SIGNAL_RANGE_H

#include <gnuradio/dsc/core/offer.h>

#include "base/fields.h"
#include "sources/picture/shape.h"

static inline int dsc_range_bits(dsc_signal_range range)
{
    return 32 - __builtin_clz(range.top | 1);
}

static inline uint32_t dsc_range_step(dsc_signal_range range)
{
    return range.step > 0 ? range.step : 1;
}

/* Side information may lie between the levels, or beyond them. */
static inline double dsc_signal_level(const dsc_picture_shape *shape, dsc_signal_range range,
                                      const void *samples, size_t index)
{
    const double bin = dsc_level_of(shape, dsc_sample_at(shape, samples, index));
    return (bin - range.least) / dsc_range_step(range);
}

/* Where a level is a bin of several sample values, the fraction chooses among them. */
unsigned dsc_sample_of_level(const dsc_picture_shape *shape, dsc_signal_range range, double level);

/* Reads the content, whose format has been checked. */
dsc_status dsc_find_signal_ranges(dsc_offer *offer, dsc_reader content);

void dsc_signal_range_fields(dsc_fields *at, const dsc_picture_shape *shape,
                             dsc_signal_range *range);

#endif
