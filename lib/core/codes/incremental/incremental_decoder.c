#include "codes/incremental/incremental.h"

#include "codes/incremental/halves.h"

/* It is stuck once this many sweeps have failed to meet the checks better than before. */
#define PATIENCE 30
#define LEAST_PROGRESS 1.001

typedef struct {
    const dsc_code *code;
    dsc_isa isa;
    dsc_decoder_inputs inputs;
    dsc_soft_buffer own;
    const dsc_soft_buffer *given;
    dsc_propagation propagation;
    float correlation; /* that the priors are for, or NAN */
    int sweeps, best_sweep;
    double best_met;
    dsc_row *from_checks, *from_bits; /* only for EXIT charts */
} incremental_decoder;

static const dsc_propagation_kernels *kernels_of(const incremental_decoder *decoder)
{
    return DSC_KERNELS_FOR(dsc_propagation, decoder->isa);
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
    dsc_propagation *state = &decoder->propagation;
    state->first_edge = DSC_TAKE(pool, uint32_t, DSC_LOWEST_RATE * variables + 1);
    state->cuts = DSC_TAKE(pool, dsc_cut, DSC_LOWEST_RATE * variables + 1);
    state->messages = DSC_TAKE(pool, dsc_row, edges);
    state->scratch = DSC_TAKE(pool, dsc_row, 2 * edges);
    state->priors = DSC_TAKE(pool, dsc_row, variables);
    state->totals = DSC_TAKE(pool, dsc_ring, variables);
    state->turns = DSC_TAKE(pool, uint8_t, variables);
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

void dsc_incremental_start_frame(void *state, const dsc_decoder_settings *settings)
{
    (void)settings;
    incremental_decoder *decoder = state;
    const dsc_code *code = decoder->code;
    if (!decoder->given) {
        dsc_soft_buffer_start(&decoder->own, &((const dsc_incremental_code *)code)->graph);
        dsc_hear_stretch(&decoder->own, (dsc_stretch){0, code->symbol_rows, (unsigned)code->mode},
                         decoder->inputs.likelihoods, decoder->isa);
    }
    decoder->propagation.heard = decoder->given ? *decoder->given : decoder->own;
    kernels_of(decoder)->start(&decoder->propagation);
    decoder->correlation = NAN;
    decoder->sweeps = decoder->best_sweep = 0;
    decoder->best_met = 0;
}

void dsc_incremental_iterate(void *state, float correlation)
{
    incremental_decoder *decoder = state;
    if (correlation != decoder->correlation)
        kernels_of(decoder)->set_priors(&decoder->propagation, decoder->inputs.side, correlation);
    decoder->correlation = correlation;
    /* Back and forth, since news travels along the chain only with the sweep. */
    const double met = kernels_of(decoder)->sweep(&decoder->propagation, decoder->sweeps++ % 2);
    if (met > LEAST_PROGRESS * decoder->best_met) {
        decoder->best_met = met;
        decoder->best_sweep = decoder->sweeps;
    }
}

bool dsc_incremental_is_stuck(const void *state)
{
    const incremental_decoder *decoder = state;
    return decoder->sweeps - decoder->best_sweep >= PATIENCE;
}

void dsc_incremental_posterior_means(void *state, dsc_row *means)
{
    const incremental_decoder *decoder = state;
    kernels_of(decoder)->posterior_means(&decoder->propagation, means);
}

dsc_halves dsc_incremental_halves(void *state, dsc_pool *pool)
{
    incremental_decoder *decoder = state;
    const size_t edges = ((const dsc_incremental_code *)decoder->code)->graph.edges;
    decoder->from_checks = DSC_TAKE(pool, dsc_row, 2 * edges);
    decoder->from_bits = DSC_TAKE(pool, dsc_row, 2 * edges);
    return (dsc_halves){.names = {"Checks and accumulator", "Repetition"},
                        .rows = edges,
                        .bits = 1,
                        .extrinsic = {decoder->from_checks, decoder->from_bits}};
}

void dsc_incremental_run_half(void *state, int half, float correlation)
{
    incremental_decoder *decoder = state;
    if (half == 0) {
        dsc_incremental_run_checks(&decoder->propagation, decoder->from_bits, decoder->from_checks);
        return;
    }
    kernels_of(decoder)->start(&decoder->propagation);
    kernels_of(decoder)->set_priors(&decoder->propagation, decoder->inputs.side, correlation);
    dsc_incremental_run_bits(&decoder->propagation, decoder->from_checks, decoder->from_bits);
}
