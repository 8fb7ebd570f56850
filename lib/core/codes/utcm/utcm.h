/* SPDX-License-Identifier: GPL-3.0-or-later */
/* TCM aided by a unity-rate code (URC), after Izhar, Aljohani, Ng and Hanzo, "Distributed Joint
 * Source Coding and Trellis Coded Modulation for Symbol-Based Markov Sources".
 *
 * Source symbols pass an interleaver, the TCM encoder, the interleaver again, and an accumulator.
 * The frame is not shuffled first, because the decoder needs neighbours to stay neighbours. */
#ifndef DSC_CODES_UTCM_UTCM_H
#define DSC_CODES_UTCM_UTCM_H

#include "codes/scheme.h"
#include "trellis/interleaver.h"
#include "trellis/siso.h"

typedef struct {
    dsc_code common;
    unsigned bits;
    double rho_time; /* 0 for the variant without a source decoder */
    int inner_passes;
    dsc_machine tcm, urc;
    dsc_interleaver interleaver;
} dsc_utcm;

/* The first bit, in the plain frame, of the symbol at a row and lane. */
static inline size_t dsc_utcm_first_bit(const dsc_utcm *code, size_t row, size_t lane)
{
    return (lane * code->common.symbol_rows + row) * code->bits;
}

/* utcm_encoder.c */
void dsc_utcm_encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels);

/* utcm_decoder.c */
void *dsc_utcm_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                              dsc_pool *pool);
void dsc_utcm_read_side(void *state);
void dsc_utcm_start_frame(void *state, const dsc_decoder_settings *settings);
void dsc_utcm_iterate(void *state, float correlation);
void dsc_utcm_posterior_means(void *state, dsc_row *means);
dsc_components dsc_utcm_components(void *state, dsc_pool *pool);
void dsc_utcm_run_component(void *state, int component, float correlation);
void dsc_utcm_soft_symbols(void *state, dsc_row *moments);

#endif
