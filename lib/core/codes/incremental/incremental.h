/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The incremental code: the graph of graph.h, on Gray constellations. */
#ifndef DSC_CODES_INCREMENTAL_INCREMENTAL_H
#define DSC_CODES_INCREMENTAL_INCREMENTAL_H

#include <gnuradio/dsc/core/incremental.h>

#include "codes/bicm/gray_mapping.h"
#include "codes/incremental/designs.h"
#include "codes/incremental/graph.h"
#include "codes/scheme.h"

typedef struct {
    dsc_code common;
    dsc_incremental_graph graph;
    size_t most_edges; /* of the graphs that its decoders have room for */
    /* On a link, in place of `graph`: one for each design. */
    dsc_incremental_graph *graphs;
    uint32_t *unused; /* room for those that are not wired yet, as most never are */
    dsc_wiring_room room;
} dsc_incremental_code;

/* With a design that is not in the table. */
dsc_status dsc_incremental_create_with(const dsc_incremental_settings *settings,
                                       const dsc_design *design, dsc_code **code);

/* incremental_decoder.c */
void *dsc_incremental_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                                     dsc_pool *pool);
void dsc_incremental_read_side(void *state);
void dsc_incremental_use_soft_buffer(void *state, const dsc_soft_buffer *buffer);
bool dsc_incremental_suits_fixed_point(const void *state);
void dsc_incremental_start_frame(void *state, const dsc_decoder_settings *settings);
void dsc_incremental_iterate(void *state, float correlation);
dsc_convergence dsc_incremental_convergence(const void *state);
void dsc_incremental_posterior_means(void *state, dsc_row *means);
dsc_components dsc_incremental_components(void *state, dsc_pool *pool);
void dsc_incremental_run_component(void *state, int component, float correlation);

#endif
