/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs a trellis along a whole frame from state 0, all 16 windows at once. */
#ifndef DSC_TRELLIS_TRELLIS_ENCODER_H
#define DSC_TRELLIS_TRELLIS_ENCODER_H

#include "base/row.h"
#include "trellis/trellis.h"

typedef struct {
    dsc_checks checks;
    size_t rows;
    uint8_t after_idle_window[DSC_MAX_STATES]; /* where `rows` zeros lead from each state */
} dsc_trellis_encoder;

void dsc_trellis_encoder_init(dsc_trellis_encoder *encoder, const dsc_trellis *trellis,
                              size_t rows);

/* `data` has a word for each data bit of each row. Only even rows are sent: the 16 labels of row
 * 2 * i go to row place[i] of `labels`. */
void dsc_trellis_encode(const dsc_trellis_encoder *encoder, const dsc_word *data,
                        const uint32_t *place, uint8_t *labels);

/* The parity bit of every row, as a word for each. */
void dsc_trellis_parity(const dsc_trellis_encoder *encoder, const dsc_word *data, dsc_word *parity);

#endif
