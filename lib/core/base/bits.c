/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"

#include <string.h>

static unsigned bytes_to_bits(uint64_t bytes)
{
    return (unsigned)((bytes & DSC_LOW_BIT_OF_EACH_BYTE) * UINT64_C(0x0102040810204080) >> 56);
}

static inline dsc_word pack_word(const uint8_t *bits, size_t count)
{
    uint64_t halves[2] = {0, 0};
    memcpy(halves, bits, count);
    return (dsc_word)(bytes_to_bits(halves[0]) | bytes_to_bits(halves[1]) << 8);
}

static inline void unpack_word(dsc_word word, size_t count, uint8_t *bits)
{
    const uint64_t halves[2] = {dsc_bits_to_bytes((uint8_t)word),
                                dsc_bits_to_bytes((uint8_t)(word >> 8))};
    memcpy(bits, halves, count);
}

void dsc_pack_bits(const uint8_t *bits, size_t count, dsc_word *words)
{
    for (; count >= DSC_LANES; count -= DSC_LANES, bits += DSC_LANES)
        *words++ = pack_word(bits, DSC_LANES);
    if (count > 0)
        *words = pack_word(bits, count);
}

void dsc_unpack_bits(const dsc_word *words, size_t count, uint8_t *bits)
{
    for (; count >= DSC_LANES; count -= DSC_LANES, bits += DSC_LANES)
        unpack_word(*words++, DSC_LANES, bits);
    if (count > 0)
        unpack_word(*words, count, bits);
}

void dsc_unpack_bytes(const uint8_t *packed, size_t skipped, size_t count, uint8_t *bits)
{
    for (size_t i = 0; i < count / 8; i++) {
        const unsigned two = (unsigned)packed[i] << 8 | packed[i + 1];
        const uint64_t eight =
            __builtin_bswap64(dsc_bits_to_bytes((uint8_t)(two >> (8 - skipped))));
        memcpy(bits + 8 * i, &eight, sizeof eight);
    }
    for (size_t i = count / 8 * 8, place = skipped + i; i < count; i++, place++)
        bits[i] = packed[place / 8] >> (7 - place % 8) & 1;
}

void dsc_pack_bytes(const uint8_t *bits, size_t skipped, size_t count, uint8_t *packed)
{
    uint8_t byte = packed[0];
    for (size_t i = 0; i < count; i++) {
        const size_t place = skipped + i;
        if (bits && place % 8 == 0 && count - i >= 8) {
            uint64_t eight = 0;
            memcpy(&eight, bits + i, sizeof eight);
            /* The product gathers the low bit of each byte in its top byte. */
            packed[place / 8] = (uint8_t)(eight * UINT64_C(0x8040201008040201) >> 56);
            byte = 0;
            i += 7;
        } else {
            packed[place / 8] = byte = (uint8_t)(byte << 1 | (bits ? bits[i] : 0));
        }
    }
}

size_t dsc_count_bit_errors(const uint8_t *a, const uint8_t *b, size_t count)
{
    size_t errors = 0;
    /* In stretches short enough to count in a byte, which vectorises well. */
    for (size_t start = 0; start < count; start += 240) {
        const size_t end = count - start < 240 ? count : start + 240;
        uint8_t in_stretch = 0;
        for (size_t i = start; i < end; i++)
            in_stretch += (a[i] ^ b[i]) & 1;
        errors += in_stretch;
    }
    return errors;
}
