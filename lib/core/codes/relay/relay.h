/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The code of Zhou, Cheng, Anwar and Matsumoto, "Distributed joint source-channel coding for relay
 * systems exploiting source-relay correlation and source memory": a recursive systematic code of
 * memory 1, a bit interleaver and a doped accumulator, on BPSK.
 *
 * The relay's copy shuffles its frame's words and takes them as rows, which parts neighbours as the
 * paper's interleaver does. The source's does not, so that its decoder can use the source's memory.
 */
#ifndef DSC_CODES_RELAY_RELAY_H
#define DSC_CODES_RELAY_RELAY_H

#include "codes/scheme.h"
#include "trellis/accumulator.h"
#include "trellis/interleaver.h"

typedef struct {
    dsc_code common;
    unsigned doping;
    bool at_relay, has_memory;
    /* Its state is the code's, plus 2 * the previous source bit if that matters. */
    dsc_machine super_trellis;
    dsc_interleaver interleaver; /* of the coded bits: rows 2 r and 2 r + 1 come from step r */
} dsc_relay_code;

/* relay_decoder.c */
void *dsc_relay_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                               dsc_pool *pool);
void dsc_relay_start_frame(void *state, const dsc_decoder_settings *settings);
void dsc_relay_iterate(void *state, float correlation);
void dsc_relay_posterior_means(void *state, dsc_row *means);
dsc_components dsc_relay_components(void *state, dsc_pool *pool);
void dsc_relay_run_component(void *state, int component, float correlation);

#endif
