/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Belief propagation on the encoder's graph. The first accumulator, if there is one, is decoded as
 * a whole, and stands between the source's prior and the graph's. */
#include "codes/ra/ra.h"

#include "channel/correlation.h"
#include "codes/propagation/components.h"

typedef struct {
    const dsc_ra_code *code;
    dsc_isa isa;
    dsc_decoder_inputs inputs;
    const dsc_propagation_kernels *kernels;
    dsc_propagation propagation;
    dsc_row *sum_lr, *doped_lr; /* [checks] */
    int sweeps;

    dsc_siso first;
    dsc_row *source_prior, *from_graph; /* its beliefs, as [variables][2] */
    dsc_row *for_graph;                 /* means */
    dsc_chain_components components;    /* only for EXIT charts */
} ra_decoder;

static void allocate_first_accumulator(ra_decoder *decoder, size_t rows, dsc_pool *pool)
{
    decoder->source_prior = DSC_TAKE(pool, dsc_row, 2 * rows);
    decoder->from_graph = DSC_TAKE(pool, dsc_row, 2 * rows);
    decoder->for_graph = DSC_TAKE(pool, dsc_row, rows);
    decoder->first = (dsc_siso){dsc_accumulator(false),
                                rows,
                                {decoder->source_prior, NULL},
                                .output_prior = {decoder->from_graph, NULL}};
    dsc_siso_allocate(&decoder->first, DSC_BOTH_EXTRINSICS, pool);
}

void *dsc_ra_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                            dsc_pool *pool)
{
    const dsc_ra_code *code = (const dsc_ra_code *)common;
    const dsc_ra_graph *graph = &code->graph;
    ra_decoder *decoder = DSC_TAKE(pool, ra_decoder, 1);
    const dsc_row **cut_lr = DSC_TAKE(pool, const dsc_row *, graph->checks);
    dsc_row *sum_lr = DSC_TAKE(pool, dsc_row, graph->checks);
    if (pool->exhausted)
        return NULL;
    *decoder =
        (ra_decoder){code, isa, inputs, DSC_KERNELS_FOR(dsc_propagation, isa), .sum_lr = sum_lr};
    for (size_t check = 0; check < graph->checks; check++)
        cut_lr[check] = &sum_lr[check];
    if (code->inner_doping != 1)
        decoder->doped_lr = DSC_TAKE(pool, dsc_row, graph->checks);
    decoder->propagation =
        dsc_propagation_make(graph->variables, graph->checks, graph->edges, pool);
    decoder->propagation.chain = (dsc_chain){.variables = graph->variables,
                                             .checks = graph->checks,
                                             .variable_of_edge = graph->variable_of_edge,
                                             .first_edge = graph->first_edge,
                                             .cut_lr = cut_lr,
                                             .doped_lr = decoder->doped_lr};
    allocate_first_accumulator(decoder, code->first_accumulator ? graph->variables : 0, pool);
    return decoder;
}

/* Each symbol was either the running sum or its check's own. */
static void read_channel(const ra_decoder *decoder)
{
    const size_t checks = decoder->code->graph.checks;
    for (size_t check = 0; check < checks; check++) {
        const dsc_row *likelihoods = decoder->inputs.likelihoods + 2 * check;
        dsc_row lr;
        for (size_t lane = 0; lane < DSC_LANES; lane++)
            lr.lane[lane] = likelihoods[0].lane[lane] / likelihoods[1].lane[lane];
        decoder->sum_lr[check] = lr;
        for (size_t lane = 0; decoder->doped_lr && lane < DSC_LANES; lane++) {
            const bool is_sum = dsc_sends_sum(lane * checks + check, decoder->code->inner_doping);
            decoder->sum_lr[check].lane[lane] = is_sum ? lr.lane[lane] : 1;
            decoder->doped_lr[check].lane[lane] = is_sum ? 1 : lr.lane[lane];
        }
    }
}

void dsc_ra_start_frame(void *state, const dsc_decoder_settings *settings)
{
    (void)settings;
    ra_decoder *decoder = state;
    read_channel(decoder);
    decoder->kernels->start(&decoder->propagation);
    decoder->sweeps = 0;
    dsc_siso_reset(&decoder->first);
}

static void decode_first_accumulator(const ra_decoder *decoder)
{
    dsc_propagation_extrinsics(&decoder->propagation, decoder->from_graph);
    dsc_siso_decode(&decoder->first, DSC_KERNELS_FOR(dsc_siso, decoder->isa));
}

static void renew_priors(const ra_decoder *decoder, float correlation)
{
    if (!decoder->code->first_accumulator) {
        decoder->kernels->set_priors(&decoder->propagation, decoder->inputs.side, correlation);
        return;
    }
    const size_t rows = decoder->first.rows;
    DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->to_beliefs(decoder->inputs.side, correlation, rows, decoder->source_prior);
    decode_first_accumulator(decoder);
    dsc_means_of_beliefs(decoder->first.output_extrinsic, rows, decoder->for_graph);
    decoder->kernels->set_priors(&decoder->propagation, decoder->for_graph, 1);
}

void dsc_ra_iterate(void *state, float correlation)
{
    ra_decoder *decoder = state;
    renew_priors(decoder, correlation);
    dsc_join_lanes(&decoder->propagation);
    decoder->kernels->sweep(&decoder->propagation, decoder->sweeps++ % 2);
    if (decoder->code->first_accumulator)
        decode_first_accumulator(decoder);
}

dsc_components dsc_ra_components(void *state, dsc_pool *pool)
{
    ra_decoder *decoder = state;
    const dsc_ra_graph *graph = &decoder->code->graph;
    return dsc_chain_components_init(&decoder->components, graph->checks, graph->edges, pool);
}

void dsc_ra_run_component(void *state, int component, float correlation)
{
    ra_decoder *decoder = state;
    if (component == 0) {
        dsc_run_checks(&decoder->components, decoder->propagation.chain, true, decoder->isa);
        return;
    }
    decoder->kernels->start(&decoder->propagation);
    dsc_pass_checks_to_bits(&decoder->components, &decoder->propagation);
    renew_priors(decoder, correlation);
    dsc_pass_bits_to_checks(&decoder->components, &decoder->propagation);
}

void dsc_ra_posterior_means(void *state, dsc_row *means)
{
    const ra_decoder *decoder = state;
    if (decoder->code->first_accumulator)
        DSC_KERNELS_FOR(dsc_siso, decoder->isa)
            ->bit_means(decoder->first.input_prior,
                        (dsc_beliefs){decoder->first.input_extrinsic, NULL}, decoder->first.rows, 1,
                        means);
    else
        decoder->kernels->posterior_means(&decoder->propagation, means);
}
