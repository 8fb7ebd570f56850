/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A rateless irregular repeat-accumulate (IRA) code, whose checks split as more is sent.
 *
 * Each source bit is repeated by its degree, and the copies are shuffled along a chain and summed
 * as they go. A parity bit is that running sum at one place, a "cut", so the copies between two
 * cuts form a check. Cuts are sent coarse to fine: each halves a check, and any number of them is
 * a good code. Bits come in rows of 16 that are wired alike but for a turn, so there are 16 chains
 * and every message is a vector. */
#ifndef DSC_CODES_INCREMENTAL_GRAPH_H
#define DSC_CODES_INCREMENTAL_GRAPH_H

#include "codes/bicm/rate_compatible.h"
#include "codes/incremental/design.h"

#define DSC_NEVER_SENT UINT32_MAX

typedef struct {
    size_t variables, edges, length; /* rows of the source, of the chain, and that are coded */
    bool is_heavy, is_wired;
    dsc_origin *variable_of_edge;
    uint32_t *cut_row;        /* [edges]: the coded row that is the sum up to and with this edge */
    uint32_t *systematic_row; /* [variables]: the coded row that is a copy of this one */
} dsc_incremental_graph;

/* It has its sizes, and no memory yet. */
dsc_incremental_graph dsc_incremental_graph_measure(const dsc_design *design,
                                                    const dsc_frame_layout *layout);
/* The memory that it needs, and giving it that. */
size_t dsc_incremental_graph_words(const dsc_incremental_graph *graph);
void dsc_incremental_graph_place(dsc_incremental_graph *graph, uint32_t *words);

/* Room for wiring any graph of up to so many rows. The caller checks the pool. */
typedef struct {
    uint32_t *numbers;
    uint64_t *marks;
} dsc_wiring_room;

dsc_wiring_room dsc_wiring_room_allocate(size_t variables, size_t edges, dsc_pool *pool);

/* Once, with the design and layout that it was measured for. */
void dsc_incremental_graph_wire(dsc_incremental_graph *graph, const dsc_design *design,
                                const dsc_frame_layout *layout, dsc_wiring_room room);

/* All of those. */
dsc_status dsc_incremental_graph_init(dsc_incremental_graph *graph, const dsc_design *design,
                                      const dsc_frame_layout *layout, dsc_pool *pool);

/* Writes `length` words. */
void dsc_incremental_graph_encode(const dsc_incremental_graph *graph, const dsc_word *source,
                                  dsc_word *coded);

/* coded_order.c: fills in cut_row and systematic_row. `scratch` has 2 * edges numbers. */
void dsc_order_coded_rows(dsc_incremental_graph *graph, const dsc_design *design,
                          uint32_t *scratch);

#endif
