/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The decoders of the URC, the TCM and the Markov source, in a chain. The side information enters
 * at the source's end, as the paper's f_c gives it. */
#include "codes/utcm/utcm.h"

#include "base/rows.h"

#include <math.h>

#define FIRST_RHO_TIME 0.5
#define GREATEST_RHO 0.9999
#define LEAST_PRIOR 1e-6F
/* A chart takes the TCM and the source as one, so they get time to agree. */
#define PASSES_IN_A_COMPONENT 3

typedef struct {
    const dsc_utcm *code;
    const dsc_siso_kernels *kernels;
    const float *side;
    dsc_machine markov;
    dsc_siso urc, tcm, source;

    /* By row and lane, for each value of a symbol: how well the side information matches it, and
     * whether padding allows it. */
    dsc_row *match, *allowed, *side_prior;
    dsc_row *memory, *means;
    bool estimating;
    double rho_time;
    float rho_space; /* that side_prior was made for */
} utcm_decoder;

static void set_rho_time(utcm_decoder *decoder, double rho_time)
{
    const unsigned values = decoder->markov.states;
    decoder->rho_time = fmin(fmax(rho_time, 0), GREATEST_RHO);
    for (unsigned previous = 0; previous < values; previous++) {
        for (unsigned value = 0; value < values; value++) {
            const bool stays = value == previous;
            const double bias = decoder->rho_time * (stays ? values - 1.0 : -1.0);
            decoder->markov.from[previous][value] =
                (dsc_transition){(uint8_t)value, (uint8_t)value, stays, (float)bias};
        }
    }
}

static size_t source_symbols(const dsc_utcm *code)
{
    return code->common.frame_bits / code->bits;
}

static void wire(utcm_decoder *decoder, const dsc_row *likelihoods)
{
    const dsc_utcm *code = decoder->code;
    const dsc_origin *forward = code->interleaver.forward;
    const dsc_origin *inverse = code->interleaver.inverse;
    decoder->urc.output_prior = (dsc_beliefs){likelihoods, NULL};
    decoder->urc.input_prior = (dsc_beliefs){decoder->tcm.output_extrinsic, forward};
    decoder->tcm.output_prior = (dsc_beliefs){decoder->urc.input_extrinsic, inverse};
    decoder->tcm.input_prior = (dsc_beliefs){
        code->rho_time > 0 ? decoder->source.input_extrinsic : decoder->side_prior, forward};
    decoder->source.input_prior = (dsc_beliefs){decoder->tcm.input_extrinsic, inverse};
    decoder->source.output_prior = (dsc_beliefs){decoder->side_prior, NULL};
    decoder->source.memory = decoder->memory;

    /* The CRC after the source's symbols has no memory. */
    const size_t rows = code->common.symbol_rows;
    for (size_t step = 1; step < source_symbols(code); step++)
        decoder->memory[step % rows].lane[step / rows] = 1;
}

void *dsc_utcm_create_decoder(const dsc_code *common, dsc_decoder_inputs inputs, dsc_isa isa,
                              dsc_pool *pool)
{
    const dsc_utcm *code = (const dsc_utcm *)common;
    const size_t rows = common->symbol_rows;
    const unsigned values = 1U << code->bits;
    utcm_decoder *decoder = DSC_TAKE(pool, utcm_decoder, 1);
    if (!decoder)
        return NULL;
    *decoder = (utcm_decoder){
        .code = code,
        .kernels = DSC_KERNELS_FOR(dsc_siso, isa),
        .side = (const float *)inputs.side,
        .markov = {.states = values, .inputs = values, .outputs = values},
        .urc = {.machine = &code->urc, .rows = rows},
        .tcm = {.machine = &code->tcm, .rows = rows},
        .source = {.machine = &decoder->markov, .rows = rows},
    };
    dsc_siso_allocate(&decoder->urc, DSC_BOTH_EXTRINSICS, pool);
    dsc_siso_allocate(&decoder->tcm, DSC_BOTH_EXTRINSICS, pool);
    dsc_siso_allocate(&decoder->source, DSC_INPUT_EXTRINSIC_ONLY, pool);
    decoder->match = DSC_TAKE(pool, dsc_row, rows * values);
    decoder->allowed = DSC_TAKE(pool, dsc_row, rows * values);
    decoder->side_prior = DSC_TAKE(pool, dsc_row, rows * values);
    decoder->memory = DSC_TAKE(pool, dsc_row, rows);
    decoder->means = DSC_TAKE(pool, dsc_row, rows * code->bits);
    if (!pool->exhausted)
        wire(decoder, inputs.likelihoods);
    return decoder;
}

static void read_side_row(const utcm_decoder *decoder, size_t row)
{
    const unsigned bits = decoder->code->bits;
    dsc_row *match = decoder->match + (row << bits);
    dsc_row *allowed = decoder->allowed + (row << bits);
    dsc_fill_with_ones(match, (size_t)1 << bits);
    dsc_fill_with_ones(allowed, (size_t)1 << bits);
    for (unsigned bit = 0; bit < bits; bit++) {
        dsc_row side;
        for (unsigned lane = 0; lane < DSC_LANES; lane++)
            side.lane[lane] = decoder->side[dsc_utcm_first_bit(decoder->code, row, lane) + bit];
        for (unsigned value = 0; value < 1U << bits; value++) {
            const float sign = value >> bit & 1 ? 1 : -1;
            for (unsigned lane = 0; lane < DSC_LANES; lane++) {
                const float agreement = sign * side.lane[lane];
                match[value].lane[lane] *= 1 + (fabsf(agreement) < 2 ? agreement : 0);
                allowed[value].lane[lane] = agreement > -2 ? allowed[value].lane[lane] : 0;
            }
        }
    }
}

void dsc_utcm_read_side(void *state)
{
    utcm_decoder *decoder = state;
    for (size_t row = 0; row < decoder->urc.rows; row++)
        read_side_row(decoder, row);
    decoder->rho_space = NAN;
}

void dsc_utcm_start_frame(void *state, const dsc_decoder_settings *settings)
{
    utcm_decoder *decoder = state;
    decoder->estimating = isnan(settings->crossover) && !settings->memoryless;
    const double given = settings->memoryless ? 0 : decoder->code->rho_time;
    set_rho_time(decoder, decoder->estimating ? FIRST_RHO_TIME : given);
    dsc_siso_reset(&decoder->urc);
    dsc_siso_reset(&decoder->tcm);
    dsc_siso_reset(&decoder->source);
}

/* A side symbol is a copy with probability rho_space, and otherwise has nothing to do with it. */
static void weigh_side_information(utcm_decoder *decoder, float rho_space)
{
    const float *restrict match = (const float *)decoder->match;
    const float *restrict allowed = (const float *)decoder->allowed;
    float *restrict prior = (float *)decoder->side_prior;
    const size_t count = (decoder->urc.rows * DSC_LANES) << decoder->code->bits;
    for (size_t i = 0; i < count; i++)
        prior[i] = allowed[i] * (rho_space * match[i] + 1 - rho_space) + LEAST_PRIOR;
    decoder->rho_space = rho_space;
}

static void decode_source(utcm_decoder *decoder)
{
    if (decoder->code->rho_time == 0)
        return;
    const double stays = dsc_siso_decode(&decoder->source, decoder->kernels);
    const double by_chance = 1.0 / decoder->markov.states;
    const double share = stays / (double)(source_symbols(decoder->code) - 1);
    if (decoder->estimating)
        set_rho_time(decoder, (share - by_chance) / (1 - by_chance));
}

static void follow_side_information(utcm_decoder *decoder, float correlation)
{
    const bool first = isnan(decoder->rho_space);
    if (correlation != decoder->rho_space)
        weigh_side_information(decoder, correlation);
    if (first)
        decode_source(decoder);
}

void dsc_utcm_iterate(void *state, float correlation)
{
    utcm_decoder *decoder = state;
    follow_side_information(decoder, correlation);
    /* The paper's inner loop starts afresh each time. */
    if (decoder->code->inner_passes > 1)
        dsc_siso_reset(&decoder->tcm);
    for (int pass = 0; pass < decoder->code->inner_passes; pass++) {
        dsc_siso_decode(&decoder->urc, decoder->kernels);
        dsc_siso_decode(&decoder->tcm, decoder->kernels);
    }
    decode_source(decoder);
}

dsc_components dsc_utcm_components(void *state, dsc_pool *pool)
{
    (void)pool;
    const utcm_decoder *decoder = state;
    return (dsc_components){
        .names = {"URC", "TCM and source"},
        .rows = decoder->urc.rows,
        .bits = decoder->code->bits + 1,
        .extrinsic = {decoder->urc.input_extrinsic, decoder->tcm.output_extrinsic},
        .order = decoder->code->interleaver.forward};
}

void dsc_utcm_run_component(void *state, int component, float correlation)
{
    utcm_decoder *decoder = state;
    if (component == 0) {
        dsc_siso_decode(&decoder->urc, decoder->kernels);
        return;
    }
    follow_side_information(decoder, correlation);
    for (int pass = 0; pass < PASSES_IN_A_COMPONENT; pass++) {
        dsc_siso_decode(&decoder->tcm, decoder->kernels);
        decode_source(decoder);
    }
}

void dsc_utcm_posterior_means(void *state, dsc_row *means)
{
    const utcm_decoder *decoder = state;
    const dsc_utcm *code = decoder->code;
    const dsc_beliefs of_source = {decoder->tcm.input_prior.values, NULL};
    decoder->kernels->bit_means(of_source, decoder->source.input_prior, decoder->urc.rows,
                                code->bits, decoder->means);
    dsc_rows_to_stream(decoder->means, decoder->urc.rows * code->bits, (float *)means);
}

void dsc_utcm_soft_symbols(void *state, dsc_row *moments)
{
    const utcm_decoder *decoder = state;
    const dsc_constellation *points = &decoder->code->common.constellation;
    for (size_t i = 0; i < decoder->urc.rows * DSC_LANES; i++) {
        const size_t row = i / DSC_LANES;
        const size_t lane = i % DSC_LANES;
        float sums[4] = {0};
        for (size_t point = 0, at = row * points->size; point < points->size; point++, at++) {
            const dsc_complex x = points->points[point];
            const float weight = decoder->urc.output_extrinsic[at].lane[lane] *
                                 decoder->urc.output_prior.values[at].lane[lane];
            sums[0] += weight * x.re;
            sums[1] += weight * x.im;
            sums[2] += weight * (x.re * x.re + x.im * x.im);
            sums[3] += weight;
        }
        for (size_t moment = 0; moment < 3; moment++)
            moments[3 * row + moment].lane[lane] = sums[moment] / sums[3];
    }
}
