/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format1/preambles.h"

#include "base/row.h"
#include "phy/convolutional.h"

#include <string.h>

/* The chirp's symbols, and the coded bits for each trellis step in one preamble. */
enum { CHIRP = 126, RATE = 3, STEPS = DSC_CODE_STEPS(DSC_HEADER_BITS) };

void dsc_burst_patterns_init(dsc_burst_patterns *patterns)
{
    static const dsc_preamble_shape shapes[DSC_PREAMBLES] = {
        {CHIRP, DSC_PREAMBLE_BITS, DSC_PREAMBLE, false, 0},
        {CHIRP, DSC_PREAMBLE_BITS, DSC_PREAMBLE, true, DSC_PREAMBLE}};
    dsc_patterns_init(patterns, shapes, DSC_PREAMBLES);
}

dsc_burst_layout dsc_burst_layout_of(size_t payload_symbols)
{
    const size_t payload_blocks = dsc_divide_up(payload_symbols, DSC_PILOT_BLOCK - 1);
    const size_t between = payload_blocks >= DSC_BLOCKS_BETWEEN ? DSC_BLOCKS_BETWEEN : 0;
    const size_t pilot_blocks = payload_blocks + DSC_PREAMBLES * DSC_PREAMBLE_BLOCKS;
    return (dsc_burst_layout){payload_symbols,
                              DSC_PILOT_BLOCK,
                              DSC_PREAMBLE,
                              DSC_PREAMBLES,
                              DSC_PREAMBLE_BLOCKS + between,
                              pilot_blocks,
                              pilot_blocks * DSC_PILOT_BLOCK};
}

static int generator_of(int preamble, int coded_bit)
{
    return (preamble == 0 ? RATE : 0) + coded_bit % RATE;
}

void dsc_make_preamble(const dsc_burst_patterns *patterns, int preamble,
                       const dsc_header_word *word, dsc_complex *symbols)
{
    uint8_t outputs[STEPS];
    dsc_complex data[DSC_PREAMBLE_BITS];
    dsc_convolutional_encode(word->bits, DSC_HEADER_BITS, outputs);
    for (int i = 0; i < DSC_PREAMBLE_BITS; i++)
        data[i] = (dsc_complex){outputs[i / RATE] >> generator_of(preamble, i) & 1 ? -1 : 1, 0};
    dsc_fill_preamble(patterns, preamble, data, symbols);
}

bool dsc_header_decode(const dsc_complex *first, const dsc_complex *second, dsc_header_word *word)
{
    const dsc_complex *heard[DSC_PREAMBLES] = {first, second};
    dsc_step_ratios ratios[STEPS] = {0};
    for (int preamble = 0; preamble < DSC_PREAMBLES; preamble++)
        for (int i = 0; heard[preamble] && i < DSC_PREAMBLE_BITS; i++)
            ratios[i / RATE].of_generator[generator_of(preamble, i)] = -heard[preamble][i].re;

    uint64_t decisions[STEPS];
    uint8_t bits[STEPS];
    const bool passed = dsc_viterbi_decode(ratios, DSC_HEADER_BITS, decisions, bits);
    memcpy(word->bits, bits, DSC_HEADER_BITS);
    return passed;
}
