/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/bits/side_blender.h"

#include "base/bits.h"
#include "channel/limit.h"

#include <math.h>
#include <string.h>

#define PATTERNS (1 << DSC_BLENDED_SIDES)
/* In standard errors: a side that agrees no more than this is taken to be unrelated. */
#define LEAST_SCORE 4
/* A rare pattern's counts are joined by so many bits that are as likely 0 as 1. */
#define DOUBTING_BITS 1.0
#define SUREST_MEAN 0.999999

/* Byte i is the pattern at bit 7 - i of that byte of the stretches. */
static uint64_t patterns_at(const dsc_side_blender *blender, const dsc_stretches *stretches,
                            size_t byte)
{
    uint64_t patterns = 0;
    for (size_t i = 0; i < blender->count; i++)
        patterns |= dsc_bits_to_bytes(stretches->sides[blender->chosen[i]][byte]) << i;
    return patterns;
}

/* In the XOR of the two, or in the first alone if `other` is NULL. */
static size_t count_ones(const uint8_t *bytes, const uint8_t *other, size_t count)
{
    size_t ones = 0;
    for (size_t at = 0; at < count; at += sizeof(uint64_t)) {
        const size_t length = count - at < sizeof(uint64_t) ? count - at : sizeof(uint64_t);
        uint64_t words[2] = {0, 0};
        memcpy(&words[0], bytes + at, length);
        if (other)
            memcpy(&words[1], other + at, length);
        ones += (size_t)__builtin_popcountll(words[0] ^ words[1]);
    }
    return ones;
}

/* How often each pattern went with a 0 and with a 1. */
static void count_patterns(const dsc_side_blender *blender, const dsc_stretches *past,
                           size_t counts[][2])
{
    if (blender->count == 1) { /* the usual case, in a tenth of the time */
        const uint8_t *side = past->sides[blender->chosen[0]];
        const size_t own = count_ones(past->own, NULL, past->bytes);
        const size_t of_side = count_ones(side, NULL, past->bytes);
        counts[1][1] = (own + of_side - count_ones(past->own, side, past->bytes)) / 2;
        counts[0][1] = own - counts[1][1];
        counts[1][0] = of_side - counts[1][1];
        counts[0][0] = 8 * past->bytes - own - counts[1][0];
        return;
    }
    for (size_t byte = 0; byte < past->bytes; byte++) {
        const uint64_t patterns = patterns_at(blender, past, byte);
        for (unsigned bit = 0; bit < 8; bit++)
            counts[patterns >> 8 * bit & (PATTERNS - 1)][past->own[byte] >> bit & 1]++;
    }
}

static void choose(dsc_side_blender *blender, const dsc_stretches *past)
{
    const double bits = 8 * (double)past->bytes;
    double scores[DSC_MAX_SENDERS];
    for (size_t i = 0; i < past->side_count; i++) {
        const size_t differing = count_ones(past->own, past->sides[i], past->bytes);
        scores[i] = bits > 0 ? fabs(bits - 2 * (double)differing) / sqrt(bits) : INFINITY;
    }
    for (blender->count = 0; blender->count < DSC_BLENDED_SIDES; blender->count++) {
        size_t best = 0;
        for (size_t i = 1; i < past->side_count; i++)
            best = scores[i] > scores[best] ? i : best;
        if (past->side_count == 0 || scores[best] < LEAST_SCORE)
            return;
        blender->chosen[blender->count] = best;
        scores[best] = 0;
    }
}

static void set_ratios(dsc_side_blender *blender, const double *means)
{
    double surest = 1e-9;
    for (size_t pattern = 0; pattern < 1U << blender->count; pattern++)
        surest = fmax(surest, fabs(means[pattern]));
    for (size_t pattern = 0; pattern < 1U << blender->count; pattern++)
        blender->ratios[pattern] = (float)(2 * atanh(SUREST_MEAN * means[pattern] / surest));
}

double dsc_blender_learn(dsc_side_blender *blender, const dsc_stretches *past)
{
    choose(blender, past);
    size_t counts[PATTERNS][2] = {{0}};
    count_patterns(blender, past, counts);
    double means[PATTERNS] = {0};
    double entropy = 0;
    for (unsigned pattern = 0; pattern < 1U << blender->count; pattern++) {
        const double ones = (double)counts[pattern][1];
        const double all = ones + (double)counts[pattern][0];
        means[pattern] = past->bytes > 0 ? (2 * ones - all) / (all + DOUBTING_BITS)
                                         : 2 * __builtin_popcount(pattern) - (double)blender->count;
        entropy += all > 0 ? all * dsc_binary_entropy(ones / all) : 0;
    }
    set_ratios(blender, means);
    return past->bytes > 0 && blender->count > 0 ? entropy / (8 * (double)past->bytes) : 1;
}

void dsc_blend(const dsc_side_blender *blender, const dsc_stretches *present, size_t skipped,
               size_t count, float *ratios)
{
    uint64_t patterns = 0;
    for (size_t at = skipped; at < skipped + count; at++) {
        if (at == skipped || at % 8 == 0)
            patterns = patterns_at(blender, present, at / 8);
        *ratios++ = blender->ratios[patterns >> 8 * (7 - at % 8) & (PATTERNS - 1)];
    }
}
