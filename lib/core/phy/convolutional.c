/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/convolutional.h"

#include "base/bits.h"

#include <math.h>
#include <string.h>

enum { STATES = 1 << DSC_CODE_MEMORY, BUTTERFLIES = STATES / 2 };

/* Bit 0 taps the newest input. The first two are the standard code of rate 1/2. The first three and
 * the last three each make a good code of rate 1/3. */
static const unsigned generators[DSC_GENERATORS] = {0133, 0171, 0145, 0155, 0117, 0127};

static unsigned crc16(const uint8_t *bits, size_t count)
{
    unsigned crc = 0xffff;
    for (size_t i = 0; i < count; i++)
        crc = (crc << 1 ^ (crc >> 15 ^ bits[i] ? 0x1021 : 0)) & 0xffff;
    return crc;
}

static unsigned trailer_bit(unsigned crc, size_t place)
{
    return place < DSC_CRC_BITS ? crc >> (DSC_CRC_BITS - 1 - place) & 1 : 0;
}

static uint8_t outputs_of(unsigned recent)
{
    unsigned outputs = 0;
    for (int i = 0; i < DSC_GENERATORS; i++)
        outputs |= (unsigned)__builtin_parity(recent & generators[i]) << i;
    return (uint8_t)outputs;
}

void dsc_convolutional_encode(const uint8_t *bits, size_t count, uint8_t *outputs)
{
    const unsigned crc = crc16(bits, count);
    unsigned recent = 0;
    for (size_t step = 0; step < DSC_CODE_STEPS(count); step++) {
        recent = recent << 1 | (step < count ? bits[step] : trailer_bit(crc, step - count));
        outputs[step] = outputs_of(recent);
    }
}

/* Each generator's output on each butterfly's first branch, as 1 or -1. */
static void find_signs(float signs[DSC_GENERATORS][BUTTERFLIES])
{
    for (unsigned i = 0; i < BUTTERFLIES; i++) {
        const unsigned outputs = outputs_of(2 * i);
        for (unsigned generator = 0; generator < DSC_GENERATORS; generator++)
            signs[generator][i] = outputs >> generator & 1 ? 1 : -1;
    }
}

/* The Viterbi forward pass. Bit s of a decision is the input that left the register on the survivor
 * into state s.
 *
 * Every generator taps both the newest and the oldest input. So the four branches of a butterfly
 * share one metric, up to its sign, and the loops vectorise. */
static void find_decisions(const dsc_step_ratios *ratios, size_t steps, uint64_t *decisions)
{
    float signs[DSC_GENERATORS][BUTTERFLIES];
    find_signs(signs);
    float metrics[STATES];
    for (unsigned state = 0; state < STATES; state++)
        metrics[state] = state == 0 ? 0 : -INFINITY;

    for (size_t step = 0; step < steps; step++) {
        float next[STATES];
        uint8_t from_one[STATES];
        for (size_t i = 0; i < BUTTERFLIES; i++) {
            float score = 0;
            for (unsigned generator = 0; generator < DSC_GENERATORS; generator++)
                score += signs[generator][i] * ratios[step].of_generator[generator];
            for (size_t input = 0; input < 2; input++) {
                const float zero = metrics[i] + (input ? -score : score);
                const float one = metrics[BUTTERFLIES + i] + (input ? score : -score);
                next[2 * i + input] = one > zero ? one : zero;
                from_one[2 * i + input] = one > zero;
            }
        }
        memcpy(metrics, next, sizeof next);
        dsc_word words[STATES / DSC_LANES];
        dsc_pack_bits(from_one, STATES, words);
        memcpy(&decisions[step], words, sizeof words);
    }
}

bool dsc_viterbi_decode(const dsc_step_ratios *ratios, size_t count, uint64_t *decisions,
                        uint8_t *bits)
{
    find_decisions(ratios, DSC_CODE_STEPS(count), decisions);
    unsigned state = 0;
    for (size_t step = DSC_CODE_STEPS(count); step-- > 0;) {
        bits[step] = state & 1;
        state = state >> 1 | (unsigned)(decisions[step] >> state & 1) << (DSC_CODE_MEMORY - 1);
    }
    const unsigned crc = crc16(bits, count);
    for (size_t i = 0; i < DSC_CRC_BITS; i++)
        if (bits[count + i] != trailer_bit(crc, i))
            return false;
    return true;
}
