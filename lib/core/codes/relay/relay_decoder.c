/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The paper's horizontal iteration: the accumulator's decoder, and then the super trellis's. */
#include "codes/relay/relay.h"

#include "base/rows.h"
#include "channel/correlation.h"

typedef struct {
    const dsc_relay_code *code;
    dsc_isa isa;
    dsc_decoder_inputs inputs;
    dsc_siso accumulator, outer;
    dsc_row *doped_prior, *source_prior, *memory;
    dsc_row *steps;                      /* a value for each step of the outer code */
    dsc_row *bits_in, *pairs, *bits_out; /* beliefs in the coded bits, in the outer code's order */
    dsc_origin *deinterleaver;           /* for both values of each bit */
} relay_decoder;

static void wire(relay_decoder *decoder)
{
    const dsc_relay_code *code = decoder->code;
    decoder->accumulator.output_prior = (dsc_beliefs){decoder->doped_prior, NULL};
    decoder->accumulator.input_prior = (dsc_beliefs){decoder->bits_out, code->interleaver.forward};
    decoder->outer.output_prior = (dsc_beliefs){decoder->pairs, NULL};
    decoder->outer.input_prior = (dsc_beliefs){decoder->source_prior, NULL};
    for (size_t step = 1; step < code->common.frame_bits; step++)
        decoder->memory[step % decoder->outer.rows].lane[step / decoder->outer.rows] = 1;
    for (uint32_t i = 0; i < 2 * decoder->accumulator.rows; i++) {
        const dsc_origin origin = code->interleaver.inverse[i / 2];
        decoder->deinterleaver[i] = (dsc_origin){2 * origin.row + i % 2, origin.turn};
    }
}

void *dsc_relay_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                               dsc_pool *pool)
{
    const dsc_relay_code *code = (const dsc_relay_code *)common;
    const size_t steps = common->layout.slots;
    relay_decoder *decoder = DSC_TAKE(pool, relay_decoder, 1);
    if (!decoder)
        return NULL;
    *decoder = (relay_decoder){.code = code,
                               .isa = isa,
                               .inputs = inputs,
                               .accumulator = {.machine = dsc_accumulator(true), .rows = 2 * steps},
                               .outer = {.machine = &code->super_trellis, .rows = steps}};
    dsc_siso_allocate(&decoder->accumulator, DSC_INPUT_EXTRINSIC_ONLY, pool);
    dsc_siso_allocate(&decoder->outer, DSC_BOTH_EXTRINSICS, pool);
    decoder->doped_prior = DSC_TAKE(pool, dsc_row, 8 * steps);
    decoder->source_prior = DSC_TAKE(pool, dsc_row, 2 * steps);
    decoder->memory = DSC_TAKE(pool, dsc_row, steps);
    decoder->steps = DSC_TAKE(pool, dsc_row, steps);
    decoder->bits_in = DSC_TAKE(pool, dsc_row, 4 * steps);
    decoder->pairs = DSC_TAKE(pool, dsc_row, 4 * steps);
    decoder->bits_out = DSC_TAKE(pool, dsc_row, 4 * steps);
    decoder->deinterleaver = DSC_TAKE(pool, dsc_origin, 4 * steps);
    if (!pool->exhausted)
        wire(decoder);
    return decoder;
}

void dsc_relay_start_frame(void *state, const dsc_decoder_settings *settings)
{
    relay_decoder *decoder = state;
    decoder->outer.memory =
        decoder->code->has_memory && !settings->memoryless ? decoder->memory : NULL;
    dsc_doped_prior(decoder->inputs.likelihoods, decoder->accumulator.rows, decoder->code->doping,
                    decoder->doped_prior);
    dsc_siso_reset(&decoder->accumulator);
    dsc_siso_reset(&decoder->outer);
    dsc_fill_with_ones(decoder->bits_out, 2 * decoder->accumulator.rows);
}

/* Each step has four rows: of two bits' two values, or of the four values of the pair. */
static void join_bits(const dsc_row *restrict bits, size_t steps, dsc_row *restrict pairs)
{
    for (size_t i = 0; i < 4 * steps; i += 4)
        for (size_t pair = 0; pair < 4; pair++)
            for (size_t lane = 0; lane < DSC_LANES; lane++)
                pairs[i + pair].lane[lane] =
                    bits[i + pair / 2].lane[lane] * bits[i + 2 + pair % 2].lane[lane];
}

static void split_pairs(const dsc_row *restrict pairs, const dsc_row *restrict in, size_t steps,
                        dsc_row *restrict out)
{
    for (size_t i = 0; i < 4 * steps; i += 4) {
        for (size_t value = 0; value < 2; value++) {
            for (size_t l = 0; l < DSC_LANES; l++) {
                out[i + value].lane[l] = pairs[i + 2 * value].lane[l] * in[i + 2].lane[l] +
                                         pairs[i + 2 * value + 1].lane[l] * in[i + 3].lane[l];
                out[i + 2 + value].lane[l] = pairs[i + value].lane[l] * in[i].lane[l] +
                                             pairs[i + 2 + value].lane[l] * in[i + 1].lane[l];
            }
        }
    }
}

static void decode_outer(const relay_decoder *decoder, float correlation)
{
    const size_t steps = decoder->outer.rows;
    const bool at_relay = decoder->code->at_relay;
    if (!at_relay)
        dsc_rows_from_stream((const float *)decoder->inputs.side, steps, decoder->steps);
    DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->to_beliefs(at_relay ? decoder->inputs.side : decoder->steps, correlation, steps,
                     decoder->source_prior);

    DSC_KERNELS_FOR(dsc_rows, decoder->isa)
        ->permute(decoder->accumulator.input_extrinsic, decoder->deinterleaver, NULL, 4 * steps,
                  decoder->bits_in);
    join_bits(decoder->bits_in, steps, decoder->pairs);
    dsc_siso_decode(&decoder->outer, DSC_KERNELS_FOR(dsc_siso, decoder->isa));
    split_pairs(decoder->outer.output_extrinsic, decoder->bits_in, steps, decoder->bits_out);
}

dsc_components dsc_relay_components(void *state, dsc_pool *pool)
{
    (void)pool;
    const relay_decoder *decoder = state;
    return (dsc_components){.names = {"Accumulator", "Outer code"},
                            .rows = decoder->accumulator.rows,
                            .bits = 1,
                            .extrinsic = {decoder->accumulator.input_extrinsic, decoder->bits_out},
                            .order = decoder->code->interleaver.forward};
}

void dsc_relay_run_component(void *state, int component, float correlation)
{
    const relay_decoder *decoder = state;
    if (component == 0)
        dsc_siso_decode(&decoder->accumulator, DSC_KERNELS_FOR(dsc_siso, decoder->isa));
    else
        decode_outer(decoder, correlation);
}

void dsc_relay_iterate(void *state, float correlation)
{
    dsc_relay_run_component(state, 0, correlation);
    dsc_relay_run_component(state, 1, correlation);
}

void dsc_relay_posterior_means(void *state, dsc_row *means)
{
    const relay_decoder *decoder = state;
    const dsc_siso *outer = &decoder->outer;
    DSC_KERNELS_FOR(dsc_siso, decoder->isa)
        ->bit_means(outer->input_prior, (dsc_beliefs){outer->input_extrinsic, NULL}, outer->rows, 1,
                    decoder->code->at_relay ? means : decoder->steps);
    if (!decoder->code->at_relay)
        dsc_rows_to_stream(decoder->steps, outer->rows, (float *)means);
}
