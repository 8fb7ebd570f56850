/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Distributed source coding with turbo trellis-coded modulation (DSTTCM), after Aljohani, Ng and
 * Hanzo, "TTCM-Aided Rate-Adaptive Distributed Source Coding for Rayleigh Fading Channels".
 *
 * Two identical trellis encoders read the frame, the second through an interleaver that exchanges
 * odd and even rows. Each sends its even rows, so every symbol is sent once. The first half of the
 * code's symbol rows is the first encoder's.
 *
 * In the rate-compatible form the encoders are binary, and a nested pattern chooses among their
 * parity at every row and the source bits. Those go on Gray constellations. */
#ifndef DSC_CODES_DSTTCM_DSTTCM_H
#define DSC_CODES_DSTTCM_DSTTCM_H

#include <gnuradio/dsc/core/dsttcm.h>

#include "codes/bicm/gray_mapping.h"
#include "codes/dsttcm/nested_pattern.h"
#include "codes/scheme.h"
#include "trellis/interleaver.h"
#include "trellis/trellis_encoder.h"

typedef struct {
    dsc_code common;
    dsc_trellis trellis;
    dsc_trellis_encoder encoder;
    dsc_interleaver interleaver;
    dsc_origin *slot_interleaver; /* the same permutation, for each data bit of each row */
    /* Of the rate-compatible form: its one, or on a link one for each design. `trellis` is then the
     * largest of theirs. */
    dsc_nested_pattern *patterns;
} dsc_dsttcm;

/* With a trellis and a share of systematic bits, in tenths, that need not be those of a design. */
dsc_status dsc_dsttcm_create_with(const dsc_dsttcm_settings *settings, unsigned systematic_tenths,
                                  dsc_code **code);

/* puncturer.c: sets the constellation and the point of each label. */
dsc_status dsc_dsttcm_init_mapping(dsc_dsttcm *code, bool punctured);

/* ttcm_encoder.c */
void dsc_ttcm_encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels);
void dsc_ttcm_encode_sequence(const dsc_code *common, dsc_sequence sequence, const dsc_word *slots,
                              dsc_word *scratch, dsc_word *coded);
void dsc_ttcm_encode_stretch(const dsc_code *common, const dsc_word *slots, void *scratch,
                             uint8_t *labels);

/* ttcm_decoder.c */
void *dsc_ttcm_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                              dsc_pool *pool);
void dsc_ttcm_read_side(void *state);
void dsc_ttcm_use_soft_buffer(void *state, const dsc_soft_buffer *buffer);
bool dsc_ttcm_suits_fixed_point(const void *state);
void dsc_ttcm_start_frame(void *state, const dsc_decoder_settings *settings);
void dsc_ttcm_iterate(void *state, float correlation);
void dsc_ttcm_posterior_means(void *state, dsc_row *means);
dsc_components dsc_ttcm_components(void *state, dsc_pool *pool);
void dsc_ttcm_run_component(void *state, int component, float correlation);
void dsc_ttcm_soft_symbols(void *state, dsc_row *moments);

#endif
