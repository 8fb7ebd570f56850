/* Belief propagation on the encoder's graph, with each accumulator decoded as a whole. */
#include "codes/ra/ra.h"

#include "model/correlation.h"

#include <string.h>

typedef struct {
    const dsc_ra_code *code;
    dsc_isa isa;
    dsc_decoder_inputs inputs;
    dsc_siso inner, first;
    dsc_row *doped_prior, *check_beliefs;
    dsc_row *to_checks, *to_variables;
    dsc_row *sums, *totals;              /* of each variable: from its checks, and from all */
    dsc_row *source_prior, *sum_beliefs; /* [variables][2] */
    dsc_row *from_checks, *from_bits;    /* [edges][2], only for EXIT charts */
} ra_decoder;

void *dsc_ra_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                            dsc_pool *pool)
{
    const dsc_ra_code *code = (const dsc_ra_code *)common;
    const dsc_ra_graph *graph = &code->graph;
    const bool doped = code->inner_doping != 1;
    ra_decoder *decoder = DSC_TAKE(pool, ra_decoder, 1);
    if (!decoder)
        return NULL;
    *decoder = (ra_decoder){.code = code, .isa = isa, .inputs = inputs};
    decoder->doped_prior = DSC_TAKE(pool, dsc_row, doped ? 4 * graph->checks : 0);
    decoder->check_beliefs = DSC_TAKE(pool, dsc_row, 2 * graph->checks);
    decoder->to_checks = DSC_TAKE(pool, dsc_row, graph->edges);
    decoder->to_variables = DSC_TAKE(pool, dsc_row, graph->edges);
    decoder->sums = DSC_TAKE(pool, dsc_row, graph->variables);
    decoder->totals = DSC_TAKE(pool, dsc_row, graph->variables);
    decoder->source_prior = DSC_TAKE(pool, dsc_row, 2 * graph->variables);
    decoder->sum_beliefs = DSC_TAKE(pool, dsc_row, 2 * graph->variables);

    decoder->inner =
        (dsc_siso){dsc_accumulator(doped),
                   graph->checks,
                   {decoder->check_beliefs, NULL},
                   .output_prior = {doped ? decoder->doped_prior : inputs.likelihoods, NULL}};
    decoder->first = (dsc_siso){dsc_accumulator(false),
                                code->first_accumulator ? graph->variables : 0,
                                {decoder->source_prior, NULL},
                                .output_prior = {decoder->sum_beliefs, NULL}};
    dsc_siso_allocate(&decoder->inner, pool);
    dsc_siso_allocate(&decoder->first, pool);
    return decoder;
}

void dsc_ra_start_frame(void *state, const dsc_decoder_settings *settings)
{
    (void)settings;
    const ra_decoder *decoder = state;
    const dsc_ra_graph *graph = &decoder->code->graph;
    if (decoder->code->inner_doping != 1)
        dsc_doped_prior(decoder->inputs.likelihoods, graph->checks, decoder->code->inner_doping,
                        decoder->doped_prior);
    memset(decoder->to_variables, 0, graph->edges * sizeof(dsc_row));
    memset(decoder->sums, 0, graph->variables * sizeof(dsc_row));
    dsc_fill_with_ones(decoder->sum_beliefs, 2 * graph->variables);
    dsc_siso_reset(&decoder->inner);
    dsc_siso_reset(&decoder->first);
}

static const dsc_ra_kernels *nodes_of(const ra_decoder *decoder)
{
    return DSC_KERNELS_FOR(dsc_ra, decoder->isa);
}

static void decode_first_accumulator(const ra_decoder *decoder)
{
    if (decoder->code->first_accumulator)
        dsc_siso_decode(&decoder->first, DSC_KERNELS_FOR(dsc_siso, decoder->isa));
}

static void renew_totals(const ra_decoder *decoder, float correlation)
{
    const size_t variables = decoder->code->graph.variables;
    const bool accumulated = decoder->code->first_accumulator;
    DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->to_beliefs(decoder->inputs.side, correlation, variables, decoder->source_prior);
    decode_first_accumulator(decoder);
    nodes_of(decoder)->add_beliefs(
        decoder->sums, accumulated ? decoder->first.output_extrinsic : decoder->source_prior,
        variables, decoder->totals);
}

static void send_to_checks(const ra_decoder *decoder)
{
    nodes_of(decoder)->checks_out(&decoder->code->graph, decoder->totals, decoder->to_variables,
                                  decoder->to_checks, decoder->check_beliefs);
}

static void run_checks(const ra_decoder *decoder)
{
    send_to_checks(decoder);
    dsc_siso_decode(&decoder->inner, DSC_KERNELS_FOR(dsc_siso, decoder->isa));
    nodes_of(decoder)->checks_back(&decoder->code->graph, decoder->inner.input_extrinsic,
                                   decoder->to_checks, decoder->to_variables);
}

static void renew_sums(const ra_decoder *decoder)
{
    const dsc_ra_graph *graph = &decoder->code->graph;
    nodes_of(decoder)->add_up(graph, decoder->to_variables, decoder->sums);
    nodes_of(decoder)->to_beliefs(decoder->sums, graph->variables, decoder->sum_beliefs);
}

void dsc_ra_iterate(void *state, float correlation)
{
    renew_totals(state, correlation);
    run_checks(state);
    renew_sums(state);
    decode_first_accumulator(state);
}

dsc_halves dsc_ra_halves(void *state, dsc_pool *pool)
{
    ra_decoder *decoder = state;
    const size_t edges = decoder->code->graph.edges;
    decoder->from_checks = DSC_TAKE(pool, dsc_row, 2 * edges);
    decoder->from_bits = DSC_TAKE(pool, dsc_row, 2 * edges);
    return (dsc_halves){.names = {"Checks and accumulator", "Repetition"},
                        .rows = edges,
                        .bits = 1,
                        .extrinsic = {decoder->from_checks, decoder->from_bits}};
}

void dsc_ra_run_half(void *state, int half, float correlation)
{
    const ra_decoder *decoder = state;
    const dsc_ra_graph *graph = &decoder->code->graph;
    dsc_row *ratios = decoder->to_variables;
    memset(ratios, 0, graph->edges * sizeof *ratios);
    nodes_of(decoder)->add_beliefs(ratios, half == 0 ? decoder->from_bits : decoder->from_checks,
                                   graph->edges, ratios);
    if (half == 0) {
        /* A check hears a total less its own last message. */
        memset(decoder->totals, 0, graph->variables * sizeof(dsc_row));
        for (size_t edge = 0; edge < graph->edges; edge++)
            for (size_t lane = 0; lane < DSC_LANES; lane++)
                ratios[edge].lane[lane] *= -1;
        run_checks(decoder);
        nodes_of(decoder)->to_beliefs(ratios, graph->edges, decoder->from_checks);
        return;
    }
    renew_sums(decoder);
    renew_totals(decoder, correlation);
    send_to_checks(decoder);
    DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->to_beliefs(decoder->to_checks, -1, graph->edges, decoder->from_bits);
}

void dsc_ra_posterior_means(void *state, dsc_row *means)
{
    const ra_decoder *decoder = state;
    const dsc_row *extrinsic =
        decoder->code->first_accumulator ? decoder->first.input_extrinsic : decoder->sum_beliefs;
    DSC_KERNELS_FOR(dsc_siso, decoder->isa)
        ->bit_means(decoder->first.input_prior, (dsc_beliefs){extrinsic, NULL},
                    decoder->code->graph.variables, 1, means);
}
