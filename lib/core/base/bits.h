/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Between unpacked bits, one to a byte, and words. */
#ifndef DSC_BASE_BITS_H
#define DSC_BASE_BITS_H

#include "base/internal.h"
#include "base/row.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "libdsc handles eight bytes as one integer, and needs a little-endian CPU"
#endif

#define DSC_LOW_BIT_OF_EACH_BYTE UINT64_C(0x0101010101010101)

/* Bit i of `bits` becomes byte i, as 0 or 1. */
static inline uint64_t dsc_bits_to_bytes(uint8_t bits)
{
    const uint64_t in_place = bits * DSC_LOW_BIT_OF_EACH_BYTE & UINT64_C(0x8040201008040201);
    return (in_place + 0x7f * DSC_LOW_BIT_OF_EACH_BYTE) >> 7 & DSC_LOW_BIT_OF_EACH_BYTE;
}

/* Fills whole words, the last with zeros past `count`. */
void dsc_pack_bits(const uint8_t *bits, size_t count, dsc_word *words);

void dsc_unpack_bits(const dsc_word *words, size_t count, uint8_t *bits);

/* A file's order: each byte from its highest bit, past the first `skipped` of under 8. Unpacking
 * may read a byte past the last. */
void dsc_unpack_bytes(const uint8_t *packed, size_t skipped, size_t count, uint8_t *bits);
/* NULL is zeros. An unfinished byte has its bits at the low end, where the next call finds them. */
void dsc_pack_bytes(const uint8_t *bits, size_t skipped, size_t count, uint8_t *packed);

/* Moves the bits of such an unfinished byte, after `count` in all, to where a file has them. */
static inline void dsc_finish_last_byte(uint8_t *packed, size_t count)
{
    if (count % 8 != 0)
        packed[count / 8] = (uint8_t)(packed[count / 8] << (8 - count % 8));
}

/* The number of places where the lowest bits of two byte streams differ. */
DSC_INTERNAL size_t dsc_count_bit_errors(const uint8_t *a, const uint8_t *b, size_t count);

#endif
