/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The non-systematic repeat-accumulate code of Tervo, Matsumoto and Lu, "Distributed Joint
 * Source-Channel Coding for Correlated Sources Using Non-systematic Repeat-Accumulate Based Codes":
 * an optional accumulator, known doping bits, repetition, parity checks and a doped accumulator.
 *
 * Nodes come in rows of 16 that are wired alike but for a turn, so that messages are vectors. A
 * doping bit is a known zero, so its edges are simply left out of their checks. */
#ifndef DSC_CODES_RA_RA_H
#define DSC_CODES_RA_RA_H

#include <gnuradio/dsc/core/ra.h>

#include "codes/scheme.h"
#include "trellis/accumulator.h"

/* Edges are numbered in the order of their checks. */
typedef struct {
    size_t variables, checks, edges; /* in rows */
    uint32_t *first_edge;            /* [checks + 1] */
    dsc_origin *variable_of_edge;
} dsc_ra_graph;

typedef struct {
    dsc_code common;
    dsc_ra_graph graph;
    bool first_accumulator;
    unsigned inner_doping;
} dsc_ra_code;

/* ra_graph.c */
dsc_status dsc_ra_graph_init(dsc_ra_graph *graph, const dsc_ra_settings *settings, size_t variables,
                             dsc_pool *pool);

/* ra_decoder.c */
void *dsc_ra_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                            dsc_pool *pool);
void dsc_ra_start_frame(void *state, const dsc_decoder_settings *settings);
void dsc_ra_iterate(void *state, float correlation);
void dsc_ra_posterior_means(void *state, dsc_row *means);
dsc_components dsc_ra_components(void *state, dsc_pool *pool);
void dsc_ra_run_component(void *state, int component, float correlation);

#endif
