/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/likeness.h"

#include "base/pool.h"
#include "sources/source_model.h"

#include <string.h>

#define PLACES 64
/* Bytes that must match. Fewer would be found by chance in a text or a log. */
#define STRETCH 64
#define REACH 65536
#define LEAST_SHIFTED (PLACES / 8)

typedef struct {
    uint8_t own[STRETCH];
    uint8_t around[2 * REACH + STRETCH];
    size_t length, before, held; /* of `own`; of `around` before its place, and in all */
} place;

static double differing_bits(const place *at)
{
    double bits = 0;
    for (size_t i = 0; i < at->length; i++)
        bits += at->before + i < at->held
                    ? __builtin_popcount(at->own[i] ^ at->around[at->before + i])
                    : 4;
    return bits;
}

static bool matches(const place *at, int64_t shift)
{
    const int64_t first = (int64_t)at->before - shift;
    return first >= 0 && (size_t)first + at->length <= at->held &&
           memcmp(at->own, at->around + first, at->length) == 0;
}

/* The nearest, or 0. A stretch that repeats one byte would match anywhere. */
static int64_t shift_of(const place *at)
{
    if (at->length < STRETCH || memcmp(at->own, at->own + 1, STRETCH - 1) == 0)
        return 0;
    for (int64_t distance = 0; distance <= REACH; distance++) {
        if (matches(at, distance))
            return distance;
        if (matches(at, -distance))
            return -distance;
    }
    return 0;
}

dsc_status dsc_measure_likeness(dsc_reader content, uint64_t size, dsc_reader side,
                                dsc_likeness *likeness)
{
    dsc_pool pool = {0};
    place *at = DSC_TAKE(&pool, place, 1);
    if (!at)
        return dsc_pool_status(&pool);
    int64_t shifts[PLACES];
    size_t shifted = 0;
    double bits = 0;
    double differing = 0;
    for (uint64_t i = 0; i < PLACES; i++) {
        const uint64_t offset = size * i / PLACES;
        at->length = dsc_read_some(content, offset, STRETCH, at->own);
        at->before = offset < REACH ? (size_t)offset : REACH;
        at->held = dsc_read_some(side, offset - at->before, sizeof at->around, at->around);
        bits += 8 * (double)at->length;
        differing += differing_bits(at);
        shifts[shifted] = shift_of(at);
        shifted += shifts[shifted] != 0;
    }
    dsc_pool_release(pool);
    *likeness = (dsc_likeness){bits > 0 ? differing / bits : 0,
                               shifted >= LEAST_SHIFTED ? shifts[shifted / 2] : 0};
    return DSC_OK;
}
