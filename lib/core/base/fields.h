/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes or reads the fields of a message, so that one list of fields serves both ways. Each
 * function takes the value to write, and returns the value that the field holds. */
#ifndef DSC_BASE_FIELDS_H
#define DSC_BASE_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bits lie one to a byte, and the highest of each field comes first. */
typedef struct {
    const uint8_t *from; /* NULL when writing */
    uint8_t *to;
    size_t capacity, used;
    bool failed; /* it ran past the end, or met an impossible number; fields then read as 0 */
} dsc_fields;

static inline dsc_fields dsc_fields_reading(const uint8_t *bits, size_t count)
{
    return (dsc_fields){bits, NULL, count, 0, false};
}

static inline dsc_fields dsc_fields_writing(uint8_t *bits, size_t capacity)
{
    return (dsc_fields){NULL, bits, capacity, 0, false};
}

/* After the last field: whether all fitted, and a message that was read has no bits left over. */
static inline bool dsc_fields_are_whole(const dsc_fields *at)
{
    return !at->failed && (!at->from || at->used == at->capacity);
}

uint64_t dsc_field(dsc_fields *at, int width, uint64_t value);
unsigned dsc_saturating_field(dsc_fields *at, int width, unsigned value);

/* A counter that wraps on the air, and reads as the value that is nearest to `near`. */
uint64_t dsc_counter_field(dsc_fields *at, int width, uint64_t value, uint64_t near);

/* The exponential Golomb code, for numbers below 2^48. Those below 2^order take order + 1 bits. */
uint64_t dsc_golomb_field(dsc_fields *at, unsigned order, uint64_t value);

/* The same for the difference from `previous`, as 0, -1, +1, -2, ... */
uint64_t dsc_change_field(dsc_fields *at, unsigned order, uint64_t value, uint64_t previous);

void dsc_byte_fields(dsc_fields *at, void *bytes, size_t count);

#endif
