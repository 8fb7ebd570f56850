/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/bits/side_blender.h"

#include "base/bits.h"
#include "channel/limit.h"

#include <math.h>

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

static void choose(dsc_side_blender *blender, const dsc_stretches *past)
{
    const double bits = 8 * (double)past->bytes;
    double scores[DSC_MAX_SENDERS];
    for (size_t i = 0; i < past->side_count; i++) {
        size_t differing = 0;
        for (size_t byte = 0; byte < past->bytes; byte++)
            differing += dsc_bits_to_bytes(past->own[byte] ^ past->sides[i][byte]) *
                             DSC_LOW_BIT_OF_EACH_BYTE >>
                         56;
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
    uint32_t counts[PATTERNS][2] = {{0}};
    for (size_t byte = 0; byte < past->bytes; byte++) {
        const uint64_t patterns = patterns_at(blender, past, byte);
        for (unsigned bit = 0; bit < 8; bit++)
            counts[patterns >> 8 * bit & (PATTERNS - 1)][past->own[byte] >> bit & 1]++;
    }
    double means[PATTERNS] = {0};
    double entropy = 0;
    for (unsigned pattern = 0; pattern < 1U << blender->count; pattern++) {
        const double ones = counts[pattern][1];
        const double all = ones + counts[pattern][0];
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
