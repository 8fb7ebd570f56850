/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/increments.h"

#include "base/fail.h"

static dsc_status init_increments(dsc_increments *increments, long frame_bits, dsc_pool *pool)
{
    DSC_TRY(dsc_incremental_create_bare(frame_bits, &increments->code));
    dsc_incremental_code *code = (dsc_incremental_code *)increments->code;
    const size_t slots = code->common.layout.slots;
    for (unsigned design = 0; design < DSC_DESIGNS; design++) {
        dsc_incremental_graph *graph = &increments->graphs[design];
        *graph = dsc_incremental_graph_allocate(&dsc_designs[design], &code->common.layout, pool);
        code->most_edges = graph->edges > code->most_edges ? graph->edges : code->most_edges;
    }
    increments->room = dsc_wiring_room_allocate(slots, code->most_edges, pool);
    increments->most_symbol_rows = dsc_most_increment_rows((size_t)frame_bits);
    return dsc_pool_status(pool);
}

dsc_status dsc_ladder_init(dsc_code_ladder *ladder, dsc_frame_lengths lengths, dsc_pool *pool)
{
    ladder->is_stepped = lengths.steps != 0;
    const uint64_t steps = ladder->is_stepped ? lengths.steps : 1;
    for (unsigned step = 0; step < DSC_LENGTH_STEPS; step++) {
        if (!(steps >> step & 1))
            continue;
        const long bits = ladder->is_stepped ? (long)dsc_bits_at_step(step) : lengths.longest;
        ladder->longest = ladder->at_step[step] = DSC_TAKE(pool, dsc_increments, 1);
        DSC_TRY(dsc_pool_status(pool));
        DSC_TRY(init_increments(ladder->longest, bits < lengths.longest ? bits : lengths.longest,
                                pool));
    }
    return DSC_OK;
}

void dsc_ladder_release(const dsc_code_ladder *ladder)
{
    for (unsigned step = 0; step < DSC_LENGTH_STEPS; step++)
        if (ladder->at_step[step])
            dsc_code_destroy(ladder->at_step[step]->code);
}

const dsc_incremental_graph *dsc_graph_of_design(dsc_increments *increments, unsigned design)
{
    dsc_incremental_graph *graph = &increments->graphs[design];
    if (!graph->is_wired)
        dsc_incremental_graph_wire(graph, &dsc_designs[design], &increments->code->layout,
                                   increments->room);
    return graph;
}

dsc_status dsc_measure_increment(const dsc_code_ladder *ladder, dsc_rv *rv)
{
    const dsc_increments *increments = dsc_increments_for(ladder, rv->bits);
    const dsc_increment *increment = &rv->form.increment;
    DSC_TRY(dsc_check_range("design", increment->design, 0, DSC_DESIGNS - 1));
    DSC_TRY(dsc_check_range("mode", increment->stretch.modulation, DSC_BPSK, DSC_MODULATIONS - 1));
    DSC_TRY(dsc_check_range("symbols", (double)increment->stretch.symbol_rows * DSC_LANES, 1,
                            (double)increments->most_symbol_rows * DSC_LANES));
    rv->symbols = increment->stretch.symbol_rows * DSC_LANES;
    return DSC_OK;
}
