/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Written out here so that a sensor can link the encoder with nothing but the C library. */
#include "base/crc32.h"

#include <string.h>

#define REFLECTED_POLYNOMIAL 0xedb88320U

/* remainders[n][b] belongs to byte b followed by n zero bytes. */
static uint32_t remainders[8][256];

__attribute__((constructor)) static void fill_remainders(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int zeros = 0; zeros < 8; zeros++) {
            for (int bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1 ? REFLECTED_POLYNOMIAL : 0);
            remainders[zeros][byte] = crc;
        }
    }
}

uint32_t dsc_crc32(const void *data, size_t size)
{
    const uint8_t *bytes = data;
    uint32_t crc = UINT32_MAX;
    for (; size >= 8; size -= 8, bytes += 8) {
        uint64_t group = 0;
        memcpy(&group, bytes, 8);
        group ^= crc;
        crc = 0;
        for (int i = 0; i < 8; i++)
            crc ^= remainders[7 - i][group >> 8 * i & 0xff];
    }
    for (; size > 0; size--)
        crc = crc >> 8 ^ remainders[0][(crc ^ *bytes++) & 0xff];
    return ~crc;
}
