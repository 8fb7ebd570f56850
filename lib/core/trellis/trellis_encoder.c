/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each lane is a byte, eight to an integer. The code is linear, so a first pass from state 0 tells
 * where each window really starts. */
#include "trellis/trellis_encoder.h"

#include "base/bits.h"

#include <string.h>

#define HALVES (DSC_LANES / 8)

void dsc_trellis_encoder_init(dsc_trellis_encoder *encoder, const dsc_trellis *trellis, size_t rows)
{
    encoder->checks = trellis->checks;
    encoder->rows = rows;
    for (unsigned start = 0; start < 1U << trellis->checks.memory; start++) {
        uint8_t state = (uint8_t)start;
        for (size_t row = 0; row < rows; row++)
            state = trellis->leaving[state][0].state;
        encoder->after_idle_window[start] = state;
    }
}

/* dsc_branch_leaving() for one row. */
static inline void step(const dsc_checks *checks, const dsc_word *data, uint64_t states[HALVES],
                        uint64_t labels[HALVES])
{
    for (unsigned half = 0; half < HALVES; half++) {
        uint64_t sums = states[half];
        labels[half] = 0;
        for (unsigned bit = 0; bit < checks->data_bits; bit++) {
            const uint64_t ones = dsc_bits_to_bytes((uint8_t)(data[bit] >> 8 * half));
            sums ^= ones * checks->h[1 + bit];
            labels[half] |= ones << (1 + bit);
        }
        const uint64_t parity = sums & DSC_LOW_BIT_OF_EACH_BYTE;
        states[half] = (sums ^ parity * checks->h[0]) >> 1;
        labels[half] |= parity;
    }
}

static void find_window_starts(const dsc_trellis_encoder *encoder, const dsc_word *data,
                               uint8_t starts[DSC_LANES])
{
    uint64_t states[HALVES] = {0};
    uint64_t ignored[HALVES];
    for (size_t row = 0; row < encoder->rows; row++)
        step(&encoder->checks, data + row * encoder->checks.data_bits, states, ignored);

    uint8_t ends[DSC_LANES];
    memcpy(ends, states, sizeof ends);
    starts[0] = 0;
    for (unsigned lane = 1; lane < DSC_LANES; lane++)
        starts[lane] = encoder->after_idle_window[starts[lane - 1]] ^ ends[lane - 1];
}

void dsc_trellis_encode(const dsc_trellis_encoder *encoder, const dsc_word *data,
                        const uint32_t *place, uint8_t *labels)
{
    const dsc_checks checks = encoder->checks;
    uint8_t starts[DSC_LANES];
    find_window_starts(encoder, data, starts);

    uint64_t states[HALVES];
    memcpy(states, starts, sizeof states);
    for (size_t row = 0; row < encoder->rows; row += 2) {
        uint64_t row_labels[HALVES];
        step(&checks, data + row * checks.data_bits, states, row_labels);
        memcpy(labels + (size_t)place[row / 2] * DSC_LANES, row_labels, sizeof row_labels);
        step(&checks, data + (row + 1) * checks.data_bits, states, row_labels);
    }
}

void dsc_trellis_parity(const dsc_trellis_encoder *encoder, const dsc_word *data, dsc_word *parity)
{
    const dsc_checks checks = encoder->checks;
    uint8_t starts[DSC_LANES];
    find_window_starts(encoder, data, starts);

    uint64_t states[HALVES];
    memcpy(states, starts, sizeof states);
    for (size_t row = 0; row < encoder->rows; row++) {
        uint64_t labels[HALVES];
        step(&checks, data + row * checks.data_bits, states, labels);
        parity[row] = 0;
        for (unsigned half = 0; half < HALVES; half++) {
            /* The product gathers the low bit of each byte in its top byte. */
            const uint64_t gathered =
                (labels[half] & DSC_LOW_BIT_OF_EACH_BYTE) * UINT64_C(0x0102040810204080);
            parity[row] |= (dsc_word)(gathered >> 56 << 8 * half);
        }
    }
}
