/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/ra/ra.h"

#include "base/fail.h"

#include <stdio.h>
#include <string.h>

#define USUAL_ITERATIONS 300

static void encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    const dsc_ra_code *code = (const dsc_ra_code *)common;
    const dsc_ra_graph *graph = &code->graph;
    uint8_t *variables = scratch;
    uint8_t *checks = variables + graph->variables * DSC_LANES;
    for (size_t i = 0; i < graph->variables * DSC_LANES; i++)
        variables[i] = slots[i / DSC_LANES] >> i % DSC_LANES & 1;
    dsc_accumulate(variables, graph->variables, code->first_accumulator);

    memset(checks, 0, graph->checks * DSC_LANES);
    for (size_t check = 0; check < graph->checks; check++) {
        for (size_t edge = graph->first_edge[check]; edge < graph->first_edge[check + 1]; edge++) {
            const dsc_origin origin = graph->variable_of_edge[edge];
            for (size_t lane = 0; lane < DSC_LANES; lane++)
                checks[check * DSC_LANES + lane] ^=
                    variables[origin.row * DSC_LANES + (lane + origin.turn) % DSC_LANES];
        }
    }
    dsc_accumulate(checks, graph->checks, code->inner_doping);
    dsc_code_place_rows(common, checks, labels);
}

static const dsc_scheme scheme = {
    .name = "ra",
    .encode = encode,
    .create_decoder = dsc_ra_create_decoder,
    .start_frame = dsc_ra_start_frame,
    .iterate = dsc_ra_iterate,
    .posterior_means = dsc_ra_posterior_means,
    .components = dsc_ra_components,
    .run_component = dsc_ra_run_component,
};

static dsc_status init(dsc_code *common, const void *given)
{
    const dsc_ra_settings *settings = given;
    dsc_ra_code *code = (dsc_ra_code *)common;
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    DSC_TRY(dsc_check_range("inner_doping", settings->inner_doping, 0, 10000));
    code->first_accumulator = settings->first_accumulator;
    code->inner_doping = (unsigned)settings->inner_doping;
    const size_t slots = dsc_slots_needed((size_t)settings->frame_bits);
    DSC_TRY(dsc_ra_graph_init(&code->graph, settings, slots, &common->pool));
    dsc_code_use_bpsk(common);
    common->usual_iterations = USUAL_ITERATIONS;
    (void)snprintf(common->name, sizeof common->name, "Repeat-accumulate, %.3f symbols a bit",
                   (double)code->graph.checks / (double)slots);
    return dsc_code_init_frame(common, (size_t)settings->frame_bits, slots, code->graph.checks,
                               true);
}

dsc_status dsc_ra_create(const dsc_ra_settings *settings, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_ra_code), init, settings, code);
}
