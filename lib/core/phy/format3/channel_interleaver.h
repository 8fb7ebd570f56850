/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The channel interleaver, for the symbols of a header, a message or an answer. It spreads a fade
 * or an impulse thinly over each codeword, and over all the frames of a burst. */
#ifndef DSC_PHY_FORMAT3_CHANNEL_INTERLEAVER_H
#define DSC_PHY_FORMAT3_CHANNEL_INTERLEAVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t symbols, stride, position;
} dsc_channel_interleaver;

static inline bool dsc_are_coprime(size_t a, size_t b)
{
    while (b > 0) {
        const size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a == 1;
}

/* A stride of the length over the golden ratio (40503 / 2^16 = 0.618) spreads any run of symbols
 * evenly. It must be coprime to the length to visit every position. */
static inline dsc_channel_interleaver dsc_channel_interleaver_for(size_t symbols)
{
    size_t stride = (size_t)((uint64_t)symbols * 40503 >> 16);
    while (!dsc_are_coprime(symbols, stride))
        stride++;
    return (dsc_channel_interleaver){symbols, stride, 0};
}

/* The next symbol's position in the transmitted order. */
static inline size_t dsc_next_interleaved(dsc_channel_interleaver *interleaver)
{
    const size_t position = interleaver->position;
    interleaver->position += interleaver->stride;
    interleaver->position -=
        interleaver->position >= interleaver->symbols ? interleaver->symbols : 0;
    return position;
}

#endif
