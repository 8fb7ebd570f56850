/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/incremental/incremental.h"

#include "codes/propagation/components.h"

/* It is stuck once so many sweeps have failed to meet the checks better by so much. */
typedef struct {
    int sweeps;
    double least_progress;
} patience;

static const patience exact_patience = {30, 1.001};
/* At threshold this gives up on 6% of the frames that the other decodes, and saves a quarter. */
static const patience fixed_point_patience = {14, 1.02};

/* In edges. A fraction is never quite 1, so a longer check cannot be sure enough in fixed point to
 * overrule a prior that is sure and wrong. */
#define LONGEST_FIXED_CHECK 100

/* No frame is right with the checks met less well than this. */
#define LEAST_MET_WHEN_RIGHT 0.6
#define MOST_UNMET_WHEN_RIGHT 8000 /* checks, which is the stricter for a long frame */

typedef struct {
    const dsc_code *code;
    dsc_isa isa;
    dsc_decoder_inputs inputs;
    dsc_soft_buffer own;
    const dsc_soft_buffer *given;
    uint32_t *first_edge; /* these three are the chain's */
    const dsc_row **cut_lr, **bit_lr;
    dsc_propagation propagation;
    bool fixed_point;
    float correlation; /* that the priors are for, or NAN */
    int sweeps, best_sweep;
    double met, best_met;            /* for each check and lane */
    dsc_chain_components components; /* only for EXIT charts */
} incremental_decoder;

static const dsc_propagation_kernels *kernels_of(const incremental_decoder *decoder)
{
    return decoder->fixed_point ? DSC_KERNELS_FOR(dsc_fixed_propagation, decoder->isa)
                                : DSC_KERNELS_FOR(dsc_propagation, decoder->isa);
}

void *dsc_incremental_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                                     dsc_pool *pool)
{
    const size_t edges = ((const dsc_incremental_code *)common)->most_edges;
    const size_t variables = common->layout.slots;
    incremental_decoder *decoder = DSC_TAKE(pool, incremental_decoder, 1);
    if (!decoder)
        return NULL;
    *decoder = (incremental_decoder){.code = common, .isa = isa, .inputs = inputs};
    dsc_soft_buffer_allocate(&decoder->own, variables, pool);
    const size_t checks = DSC_LOWEST_RATE * variables;
    decoder->first_edge = DSC_TAKE(pool, uint32_t, checks + 1);
    decoder->cut_lr = dsc_pool_reserve(pool, checks, sizeof(dsc_row *));
    decoder->bit_lr = DSC_TAKE(pool, const dsc_row *, variables);
    decoder->propagation = dsc_propagation_make(variables, checks, edges, pool);
    return decoder;
}

void dsc_incremental_use_soft_buffer(void *state, const dsc_soft_buffer *buffer)
{
    ((incremental_decoder *)state)->given = buffer;
}

void dsc_incremental_read_side(void *state)
{
    ((incremental_decoder *)state)->correlation = NAN;
}

bool dsc_incremental_suits_fixed_point(const void *state)
{
    const incremental_decoder *decoder = state;
    const dsc_soft_buffer *given = decoder->given;
    const dsc_incremental_graph *graph =
        given ? given->sequence.structure : &((const dsc_incremental_code *)decoder->code)->graph;
    size_t heard = given ? 0 : decoder->code->symbol_rows * (size_t)decoder->code->mode;
    for (size_t row = 0; given && row < graph->length; row++)
        heard += given->is_heard[row];
    return graph->edges <= LONGEST_FIXED_CHECK * heard;
}

static const dsc_row *lr_at(const dsc_soft_buffer *heard, uint32_t row)
{
    return row != DSC_NEVER_SENT && heard->is_heard[row] ? &heard->lr[row] : NULL;
}

/* Only the cuts that were heard part its checks. */
static dsc_chain chain_of(const incremental_decoder *decoder, const dsc_soft_buffer *heard)
{
    const dsc_incremental_graph *graph = heard->sequence.structure;
    const dsc_chain *last = &decoder->propagation.chain;
    bool is_as_before = last->variable_of_edge == graph->variable_of_edge;
    size_t checks = 0;
    for (uint32_t edge = 0; edge < graph->edges; edge++) {
        const dsc_row *lr = lr_at(heard, graph->cut_row[edge]);
        if (lr) {
            decoder->cut_lr[checks] = lr;
            is_as_before &= decoder->first_edge[++checks] == edge + 1;
            decoder->first_edge[checks] = edge + 1;
        }
    }
    for (size_t variable = 0; variable < graph->variables; variable++)
        decoder->bit_lr[variable] = lr_at(heard, graph->systematic_row[variable]);
    return (dsc_chain){.variables = graph->variables,
                       .checks = checks,
                       .variable_of_edge = graph->variable_of_edge,
                       .first_edge = decoder->first_edge,
                       .cut_lr = decoder->cut_lr,
                       .bit_lr = decoder->bit_lr,
                       .is_heavy = graph->is_heavy,
                       .has_last_schedule = is_as_before && checks == last->checks};
}

void dsc_incremental_start_frame(void *state, const dsc_decoder_settings *settings)
{
    incremental_decoder *decoder = state;
    if (decoder->fixed_point != settings->fixed_point)
        decoder->propagation.chain = (dsc_chain){0};
    decoder->fixed_point = settings->fixed_point;
    const dsc_code *code = decoder->code;
    const dsc_incremental_graph *graph = &((const dsc_incremental_code *)code)->graph;
    if (!decoder->given)
        dsc_demap_frame(&decoder->own, (dsc_sequence){graph, graph->length}, code,
                        decoder->inputs.likelihoods, decoder->isa);
    decoder->propagation.chain = chain_of(decoder, decoder->given ? decoder->given : &decoder->own);
    kernels_of(decoder)->start(&decoder->propagation);
    decoder->correlation = NAN;
    decoder->sweeps = decoder->best_sweep = 0;
    decoder->best_met = 0;
}

static patience patience_of(const incremental_decoder *decoder)
{
    return decoder->fixed_point ? fixed_point_patience : exact_patience;
}

void dsc_incremental_iterate(void *state, float correlation)
{
    incremental_decoder *decoder = state;
    if (correlation != decoder->correlation)
        kernels_of(decoder)->set_priors(&decoder->propagation, decoder->inputs.side, correlation);
    decoder->correlation = correlation;
    const double met = kernels_of(decoder)->sweep(&decoder->propagation, decoder->sweeps++ % 2);
    decoder->met = met / fmax((double)decoder->propagation.chain.checks * DSC_LANES, 1);
    if (decoder->met > patience_of(decoder).least_progress * decoder->best_met) {
        decoder->best_met = decoder->met;
        decoder->best_sweep = decoder->sweeps;
    }
}

dsc_convergence dsc_incremental_convergence(const void *state)
{
    const incremental_decoder *decoder = state;
    if (decoder->sweeps - decoder->best_sweep >= patience_of(decoder).sweeps)
        return DSC_STUCK;
    const double unmet = (1 - decoder->met) * (double)decoder->propagation.chain.checks * DSC_LANES;
    const bool may_be_right = decoder->met > LEAST_MET_WHEN_RIGHT && unmet < MOST_UNMET_WHEN_RIGHT;
    return may_be_right || !decoder->fixed_point ? DSC_WORTH_A_LOOK : DSC_FAR_FROM_DONE;
}

void dsc_incremental_posterior_means(void *state, dsc_row *means)
{
    const incremental_decoder *decoder = state;
    kernels_of(decoder)->posterior_means(&decoder->propagation, means);
}

dsc_components dsc_incremental_components(void *state, dsc_pool *pool)
{
    incremental_decoder *decoder = state;
    const dsc_incremental_graph *graph = &((const dsc_incremental_code *)decoder->code)->graph;
    return dsc_chain_components_init(&decoder->components, graph->length, graph->edges, pool);
}

void dsc_incremental_run_component(void *state, int component, float correlation)
{
    incremental_decoder *decoder = state;
    if (component == 0) {
        dsc_run_checks(&decoder->components, decoder->propagation.chain, false, decoder->isa);
        return;
    }
    kernels_of(decoder)->start(&decoder->propagation);
    dsc_pass_checks_to_bits(&decoder->components, &decoder->propagation);
    kernels_of(decoder)->set_priors(&decoder->propagation, decoder->inputs.side, correlation);
    dsc_pass_bits_to_checks(&decoder->components, &decoder->propagation);
}
