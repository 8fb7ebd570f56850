/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/incremental/incremental.h"

#include "base/fail.h"
#include "channel/entropy.h"

#include <stdio.h>

#define USUAL_ITERATIONS 200
#define USUAL_EFFICIENCY 0.8

static void encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    const dsc_incremental_graph *graph = &((const dsc_incremental_code *)common)->graph;
    dsc_incremental_graph_encode(graph, slots, scratch);
    dsc_label_stretch(scratch, graph->length,
                      (dsc_stretch){0, common->symbol_rows, common->modulation}, labels);
}

static const dsc_scheme scheme = {
    .name = "incremental",
    .encode = encode,
    .create_decoder = dsc_incremental_create_decoder,
    .read_side = dsc_incremental_read_side,
    .use_soft_buffer = dsc_incremental_use_soft_buffer,
    .suits_fixed_point = dsc_incremental_suits_fixed_point,
    .start_frame = dsc_incremental_start_frame,
    .iterate = dsc_incremental_iterate,
    .convergence = dsc_incremental_convergence,
    .posterior_means = dsc_incremental_posterior_means,
    .components = dsc_incremental_components,
    .run_component = dsc_incremental_run_component,
    /* Its fixed point converges as well, so only error floors are left, and the CRC's own bits. */
    .nearly_solved = {1.0 / 256, 32},
    /* Many frames that stall after some headway only creep or oscillate, and decode in the end. */
    .overtime_share = 0.85,
};

dsc_incremental_settings dsc_incremental_defaults(void)
{
    return (dsc_incremental_settings){12000, 12000, "qpsk", NAN, false};
}

/* Without a hint the length must not matter, so that a longer frame extends a shorter one. */
static unsigned design_of(const dsc_incremental_settings *settings, int symbol_bits)
{
    if (isnan(settings->crossover))
        return dsc_design_for(NAN, symbol_bits > 2);
    const double load = dsc_binary_entropy(settings->crossover) * (double)settings->frame_bits /
                        (double)(settings->frame_symbols * symbol_bits);
    const unsigned plain =
        dsc_design_for(settings->crossover, load > USUAL_EFFICIENCY * DSC_DENSE_CAPACITY);
    return settings->heavy ? dsc_heavy_design_for(plain) : plain;
}

typedef struct {
    const dsc_incremental_settings *settings;
    const dsc_design *design; /* or NULL for one from the table */
} recipe;

static dsc_status init(dsc_code *common, const void *given)
{
    const dsc_incremental_settings *settings = ((const recipe *)given)->settings;
    const dsc_design *design = ((const recipe *)given)->design;
    dsc_incremental_code *code = (dsc_incremental_code *)common;
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    if (!isnan(settings->crossover))
        DSC_TRY(dsc_check_range("crossover", settings->crossover, 0, 0.5));
    DSC_TRY(dsc_code_init_bicm(common, settings->frame_bits,
                               dsc_slots_needed((size_t)settings->frame_bits),
                               settings->frame_symbols, settings->modulation));
    common->design = (int)design_of(settings, common->mode);
    design = design ? design : &dsc_designs[common->design];
    common->usual_iterations = USUAL_ITERATIONS;
    (void)snprintf(common->name, sizeof common->name, "Incremental, %zu %s symbols",
                   dsc_code_frame_symbols(common), common->constellation.name);
    DSC_TRY(dsc_incremental_graph_init(&code->graph, design, &common->layout, &common->pool));
    code->most_edges = code->graph.edges;
    return DSC_OK;
}

dsc_status dsc_incremental_create_with(const dsc_incremental_settings *settings,
                                       const dsc_design *design, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_incremental_code), init, &(recipe){settings, design},
                           code);
}

dsc_status dsc_incremental_create(const dsc_incremental_settings *settings, dsc_code **code)
{
    return dsc_incremental_create_with(settings, NULL, code);
}

static dsc_status init_for_link(dsc_code *common, const void *given)
{
    const long frame_bits = *(const long *)given;
    dsc_incremental_code *code = (dsc_incremental_code *)common;
    DSC_TRY(dsc_check_frame_bits(frame_bits));
    DSC_TRY(
        dsc_code_init_bicm(common, frame_bits, dsc_slots_needed((size_t)frame_bits), 1, "bpsk"));
    common->usual_iterations = USUAL_ITERATIONS;
    code->graphs = DSC_TAKE(&common->pool, dsc_incremental_graph, DSC_DESIGNS);
    size_t words = 0;
    for (unsigned design = 0; code->graphs && design < DSC_DESIGNS; design++) {
        dsc_incremental_graph *graph = &code->graphs[design];
        *graph = dsc_incremental_graph_measure(&dsc_designs[design], &common->layout);
        words += dsc_incremental_graph_words(graph);
        code->most_edges = graph->edges > code->most_edges ? graph->edges : code->most_edges;
    }
    code->unused = dsc_pool_reserve(&common->pool, words, sizeof *code->unused);
    code->room = dsc_wiring_room_allocate(common->layout.slots, code->most_edges, &common->pool);
    return dsc_pool_status(&common->pool);
}

static dsc_status create_for_link(long frame_bits, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_incremental_code), init_for_link, &frame_bits, code);
}

static dsc_sequence sequence_of(dsc_code *common, unsigned design)
{
    dsc_incremental_code *code = (dsc_incremental_code *)common;
    dsc_incremental_graph *graph = &code->graphs[design];
    if (!graph->is_wired) {
        dsc_incremental_graph_place(graph, code->unused);
        code->unused += dsc_incremental_graph_words(graph);
        dsc_incremental_graph_wire(graph, &dsc_designs[design], &common->layout, code->room);
    }
    return (dsc_sequence){graph, graph->length};
}

// NOLINTNEXTLINE(readability-non-const-parameter): the other code's writes its scratch
static void encode_sequence(const dsc_code *code, dsc_sequence sequence, const dsc_word *slots,
                            dsc_word *scratch, dsc_word *coded)
{
    (void)code;
    (void)scratch;
    dsc_incremental_graph_encode(sequence.structure, slots, coded);
}

const dsc_rate_compatible dsc_incremental_designs = {0, DSC_DESIGNS, create_for_link, sequence_of,
                                                     encode_sequence};
