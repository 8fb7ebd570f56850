/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/utcm/utcm.h"

void dsc_utcm_encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    const dsc_utcm *code = (const dsc_utcm *)common;
    const size_t rows = common->symbol_rows;
    uint8_t *symbols = scratch;
    for (size_t i = 0; i < rows * DSC_LANES; i++) {
        const size_t first = dsc_utcm_first_bit(code, i / DSC_LANES, i % DSC_LANES);
        symbols[i] = 0;
        for (size_t bit = first; bit < first + code->bits; bit++)
            symbols[i] |= (slots[bit / DSC_LANES] >> bit % DSC_LANES & 1) << (bit - first);
    }
    dsc_machine_run(&code->tcm, symbols, code->interleaver.forward, rows, labels);
    dsc_machine_run(&code->urc, labels, code->interleaver.forward, rows, symbols);
    dsc_code_place_rows(common, symbols, labels);
}
