/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/signal_range.h"

#include "base/fail.h"
#include "sources/source_model.h"

#include <math.h>

#define INSTANTS_AT_ONCE 128

unsigned dsc_sample_of_level(const dsc_picture_shape *shape, dsc_signal_range range, double level)
{
    const double whole = round(level);
    const double bin = range.least + whole * dsc_range_step(range);
    const double sample = floor((bin + 0.5 + level - whole) * (shape->max_error + 1));
    return (unsigned)fmin(sample, ldexp(1, shape->format.depth) - 1);
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    while (b > 0) {
        const uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Until the end, `top` is the highest bin. */
static void widen(dsc_signal_range *range, uint32_t bin)
{
    if (range->step != 1)
        range->step = common_divisor(bin > range->least ? bin - range->least : range->least - bin,
                                     range->step);
    range->least = bin < range->least ? bin : range->least;
    range->top = bin > range->top ? bin : range->top;
}

dsc_status dsc_find_signal_ranges(dsc_offer *offer, dsc_reader content)
{
    const dsc_picture_shape shape = {offer->format, false, offer->max_error};
    const size_t channels = (size_t)offer->format.channels;
    const size_t word = (size_t)offer->format.depth / 8;
    const size_t total = dsc_sample_count(&shape);
    for (size_t done = 0; done < total; done += INSTANTS_AT_ONCE * channels) {
        uint32_t samples[INSTANTS_AT_ONCE * DSC_MAX_SIGNALS];
        const size_t count =
            total - done < INSTANTS_AT_ONCE * channels ? total - done : INSTANTS_AT_ONCE * channels;
        DSC_TRY(dsc_read_all(content, done * word, count * word, samples));
        for (size_t i = 0, at = 0; i < count; i++, at = at + 1 < channels ? at + 1 : 0) {
            const uint32_t bin = dsc_level_of(&shape, dsc_sample_at(&shape, samples, i));
            if (done + i < channels)
                offer->ranges[at] = (dsc_signal_range){bin, 0, bin};
            widen(&offer->ranges[at], bin);
        }
    }
    for (dsc_signal_range *range = offer->ranges; range < offer->ranges + channels; range++)
        range->top = (range->top - range->least) / dsc_range_step(*range);
    return DSC_OK;
}

static uint32_t narrow(dsc_fields *at, uint64_t value)
{
    at->failed = at->failed || value > UINT32_MAX;
    return (uint32_t)value;
}

void dsc_signal_range_fields(dsc_fields *at, const dsc_picture_shape *shape,
                             dsc_signal_range *range)
{
    const uint64_t zero = shape->format.is_signed ? dsc_level_of(shape, dsc_sign_offset(shape)) : 0;
    range->least = narrow(at, dsc_change_field(at, 8, range->least, zero));
    range->step = narrow(at, 1 + dsc_golomb_field(at, 0, dsc_range_step(*range) - 1));
    range->top = narrow(at, dsc_golomb_field(at, 8, range->top));
}
