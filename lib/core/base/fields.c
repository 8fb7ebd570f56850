/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fields.h"

#define LONGEST_PREFIX 48

uint64_t dsc_field(dsc_fields *at, int width, uint64_t value)
{
    at->failed = at->failed || (size_t)width > at->capacity - at->used;
    if (at->failed)
        return 0;
    uint64_t held = 0;
    for (int bit = width - 1; bit >= 0; bit--, at->used++) {
        if (!at->from)
            at->to[at->used] = value >> bit & 1;
        held = held << 1 | ((at->from ? at->from : at->to)[at->used] & 1);
    }
    return held;
}

unsigned dsc_saturating_field(dsc_fields *at, int width, unsigned value)
{
    return (unsigned)dsc_field(at, width, value >> width ? UINT64_MAX : value);
}

uint64_t dsc_counter_field(dsc_fields *at, int width, uint64_t value, uint64_t near)
{
    const uint64_t modulus = UINT64_C(1) << width;
    const uint64_t lowest = near > modulus / 2 ? near - modulus / 2 : 0;
    return lowest + (dsc_field(at, width, value) - lowest) % modulus;
}

uint64_t dsc_golomb_field(dsc_fields *at, unsigned order, uint64_t value)
{
    uint64_t first = 0; /* of the numbers that have `width` bits */
    unsigned width = order;
    while (dsc_field(at, 1, (value - first) >> width != 0)) {
        first += UINT64_C(1) << width++;
        at->failed = at->failed || width > LONGEST_PREFIX;
    }
    const uint64_t rest = dsc_field(at, (int)width, value - first);
    return at->failed ? 0 : first + rest;
}

uint64_t dsc_change_field(dsc_fields *at, unsigned order, uint64_t value, uint64_t previous)
{
    const uint64_t folded = dsc_golomb_field(
        at, order, value < previous ? 2 * (previous - value) - 1 : 2 * (value - previous));
    const uint64_t size = (folded + 1) / 2;
    at->failed = at->failed || (folded % 2 && size > previous);
    return at->failed ? 0 : folded % 2 ? previous - size : previous + size;
}

void dsc_byte_fields(dsc_fields *at, void *bytes, size_t count)
{
    for (uint8_t *byte = bytes; count > 0; count--, byte++)
        *byte = (uint8_t)dsc_field(at, 8, *byte);
}
