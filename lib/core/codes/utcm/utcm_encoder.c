/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/utcm/utcm.h"

/* The accumulator adds whole labels, modulo their number. Adding bit by bit loses up to 2 dB. */
void dsc_utcm_init_machines(dsc_utcm *code, const dsc_trellis *trellis, bool gray)
{
    const unsigned labels = 2U << code->bits;
    code->common.constellation =
        gray ? dsc_gray(code->bits + 1) : dsc_set_partitioned(code->bits + 1);
    code->common.labels = labels;
    code->tcm = (dsc_machine){.states = 1U << trellis->checks.memory,
                              .inputs = labels / 2,
                              .outputs = labels,
                              .known_start = true};
    code->urc =
        (dsc_machine){.states = labels, .inputs = labels, .outputs = labels, .known_start = true};

    for (unsigned state = 0; state < code->tcm.states; state++) {
        for (unsigned data = 0; data < code->tcm.inputs; data++) {
            const dsc_branch to = trellis->leaving[state][data];
            code->tcm.from[state][data] =
                (dsc_transition){.next = to.state, .output = (uint8_t)(2 * data + to.parity)};
        }
    }
    for (unsigned state = 0; state < labels; state++) {
        code->common.point_of_label[state] = state;
        for (unsigned label = 0; label < labels; label++) {
            const uint8_t sum = (uint8_t)((state + label) % labels);
            code->urc.from[state][label] = (dsc_transition){.next = sum, .output = sum};
        }
    }
}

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
