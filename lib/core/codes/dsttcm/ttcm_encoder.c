/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/dsttcm/dsttcm.h"

static void interleave(const dsc_dsttcm *code, const dsc_word *slots, dsc_word *interleaved)
{
    for (size_t slot = 0; slot < code->common.layout.slots; slot++) {
        const dsc_origin origin = code->slot_interleaver[slot];
        interleaved[slot] = dsc_word_turn(slots[origin.row], origin.turn);
    }
}

void dsc_ttcm_encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    const dsc_dsttcm *code = (const dsc_dsttcm *)common;
    interleave(code, slots, scratch);
    dsc_trellis_encode(&code->encoder, slots, common->air_row, labels);
    dsc_trellis_encode(&code->encoder, scratch, common->air_row + common->symbol_rows / 2, labels);
}

void dsc_ttcm_encode_sequence(const dsc_code *common, dsc_sequence sequence, const dsc_word *slots,
                              dsc_word *scratch, dsc_word *coded)
{
    const dsc_nested_pattern *pattern = sequence.structure;
    const size_t rows = pattern->rows;
    const dsc_word *of_kind[DSC_KINDS_OF_ROW] = {scratch + rows, scratch + 2 * rows, slots};
    interleave((const dsc_dsttcm *)common, slots, scratch);
    dsc_trellis_parity(&pattern->encoder, slots, scratch + rows);
    dsc_trellis_parity(&pattern->encoder, scratch, scratch + 2 * rows);
    for (size_t kind = 0; kind < DSC_KINDS_OF_ROW; kind++)
        for (size_t row = 0; row < rows; row++)
            coded[pattern->place[kind][row]] = of_kind[kind][row];
}

void dsc_ttcm_encode_stretch(const dsc_code *common, const dsc_word *slots, void *scratch,
                             uint8_t *labels)
{
    const dsc_sequence sequence = dsc_sequence_of_pattern(((const dsc_dsttcm *)common)->patterns);
    dsc_word *coded = scratch;
    dsc_ttcm_encode_sequence(common, sequence, slots, coded + sequence.length, coded);
    dsc_label_stretch(coded, sequence.length,
                      (dsc_stretch){0, common->symbol_rows, common->modulation}, labels);
}
