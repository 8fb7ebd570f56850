/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format1/beacons.h"

#include "base/row.h"
#include "phy/convolutional.h"

#include <string.h>

/* The chirp's symbols, and the coded bits for each trellis step in one preamble. */
enum { CHIRP = 126, RATE = 3, STEPS = DSC_CODE_STEPS(DSC_HEADER_BITS) };

void dsc_burst_patterns_init(dsc_burst_patterns *patterns)
{
    static const dsc_beacon_shape shapes[DSC_BEACONS] = {
        {CHIRP, DSC_BEACON_BITS, DSC_BEACON, false, 0},
        {CHIRP, DSC_BEACON_BITS, DSC_BEACON, true, DSC_BEACON}};
    dsc_patterns_init(patterns, shapes, DSC_BEACONS);
}

dsc_burst_layout dsc_burst_layout_of(size_t payload_symbols)
{
    const size_t payload_cells = dsc_divide_up(payload_symbols, DSC_CELL - 1);
    const size_t between = payload_cells >= DSC_CELLS_BETWEEN ? DSC_CELLS_BETWEEN : 0;
    const size_t cells = payload_cells + DSC_BEACONS * DSC_BEACON_CELLS;
    return (dsc_burst_layout){
        payload_symbols, DSC_CELL,        DSC_BEACON, DSC_BEACONS, DSC_BEACON_CELLS + between,
        cells,           cells * DSC_CELL};
}

static int generator_of(int beacon, int coded_bit)
{
    return (beacon == 0 ? RATE : 0) + coded_bit % RATE;
}

void dsc_make_beacon(const dsc_burst_patterns *patterns, int beacon, const dsc_header_word *word,
                     dsc_complex *symbols)
{
    uint8_t outputs[STEPS];
    dsc_complex data[DSC_BEACON_BITS];
    dsc_convolutional_encode(word->bits, DSC_HEADER_BITS, outputs);
    for (int i = 0; i < DSC_BEACON_BITS; i++)
        data[i] = (dsc_complex){outputs[i / RATE] >> generator_of(beacon, i) & 1 ? -1 : 1, 0};
    dsc_fill_beacon(patterns, beacon, data, symbols);
}

bool dsc_header_decode(const dsc_complex *first, const dsc_complex *second, dsc_header_word *word)
{
    const dsc_complex *heard[DSC_BEACONS] = {first, second};
    dsc_step_ratios ratios[STEPS] = {0};
    for (int beacon = 0; beacon < DSC_BEACONS; beacon++)
        for (int i = 0; heard[beacon] && i < DSC_BEACON_BITS; i++)
            ratios[i / RATE].of_generator[generator_of(beacon, i)] = -heard[beacon][i].re;

    uint64_t decisions[STEPS];
    uint8_t bits[STEPS];
    const bool passed = dsc_viterbi_decode(ratios, DSC_HEADER_BITS, decisions, bits);
    memcpy(word->bits, bits, DSC_HEADER_BITS);
    return passed;
}
