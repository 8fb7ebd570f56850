/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/dsttcm/dsttcm.h"

void dsc_ttcm_encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    const dsc_dsttcm *code = (const dsc_dsttcm *)common;
    dsc_word *interleaved = scratch;
    for (size_t slot = 0; slot < common->layout.slots; slot++) {
        const dsc_origin origin = code->slot_interleaver[slot];
        interleaved[slot] = dsc_word_turn(slots[origin.row], origin.turn);
    }
    dsc_trellis_encode(&code->encoder, slots, common->air_row, labels);
    dsc_trellis_encode(&code->encoder, interleaved, common->air_row + common->symbol_rows / 2,
                       labels);
}
