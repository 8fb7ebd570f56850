/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/exit/exit_analysis.h"

#include "base/bits.h"
#include "base/random.h"
#include "base/rows.h"
#include "codes/decoder.h"
#include "trellis/window_edges.h"

#include <string.h>

/* A known state crosses one of the 16 windows in each round. */
#define ROUNDS_TO_TRUTH (DSC_LANES + 4)
/* A trace ends once this many iterations have added nothing. */
#define PATIENCE 10

static void run_component(const dsc_exit_stream *stream, int component, float correlation)
{
    stream->scheme->run_component(stream->state, component, correlation);
}

static void start_turn(const dsc_exit_stream *stream, const dsc_row *side, bool first)
{
    dsc_decoder_give_side(stream->decoder, side, first);
    if (first)
        dsc_fill_with_ones(stream->components.extrinsic[1],
                           stream->components.rows << stream->components.bits);
}

static void truth_of_source_symbols(const dsc_exit_stream *stream)
{
    const size_t slots = stream->components.rows * stream->components.bits;
    stream->scheme->posterior_means(stream->state, stream->truth[1]);
    float *signs = (float *)stream->truth[1];
    for (size_t i = 0; i < slots * DSC_LANES; i++)
        signs[i] = signs[i] > 0 ? 1 : -1;
}

/* A decoder that is told the source works out every bit on the way to the channel. */
static void find_truth(const dsc_exit *self, const dsc_exit_stream *stream)
{
    const dsc_components *components = &stream->components;
    start_turn(stream, stream->source, true);
    for (int round = 0; round < 2 * ROUNDS_TO_TRUTH; round++)
        run_component(stream, round % 2, 1);
    if (components->of_source)
        truth_of_source_symbols(stream);
    else
        self->beliefs->decide(components->extrinsic[1], components->rows, components->bits,
                              stream->truth[1]);
    for (uint32_t row = 0; row < components->rows; row++) {
        const dsc_origin origin = components->order ? components->order[row] : (dsc_origin){row, 0};
        for (uint32_t bit = 0; bit < components->bits; bit++)
            DSC_KERNELS_FOR(dsc_rows, self->isa)
                ->permute(stream->truth[1],
                          &(dsc_origin){origin.row * components->bits + bit, origin.turn}, NULL, 1,
                          &stream->truth[0][(size_t)row * components->bits + bit]);
    }
}

static dsc_status init_stream(dsc_exit *self, const dsc_hop *hop, dsc_exit_stream *stream)
{
    stream->decoder = hop->codec.decoder;
    stream->scheme = hop->codec.code->scheme;
    stream->state = dsc_decoder_scheme_state(stream->decoder);
    if (!stream->scheme->components)
        return DSC_FAIL(DSC_INVALID, "%s has no iterations to chart", hop->codec.code->name);
    stream->components = stream->scheme->components(stream->state, &self->pool);
    const size_t bit_rows = stream->components.rows * stream->components.bits;
    stream->truth[0] = DSC_TAKE(&self->pool, dsc_row, bit_rows);
    stream->truth[1] = DSC_TAKE(&self->pool, dsc_row, bit_rows);
    stream->means = DSC_TAKE(&self->pool, dsc_row, bit_rows);
    stream->source = DSC_TAKE(&self->pool, dsc_row, self->plain_rows);
    stream->side = DSC_TAKE(&self->pool, dsc_row, self->plain_rows);
    stream->outcome = DSC_TAKE(&self->pool, dsc_row, self->plain_rows);
    DSC_TRY(dsc_pool_status(&self->pool));

    const unsigned long float_mode = dsc_flush_denormals();
    dsc_report report;
    dsc_decoder_read_channel(stream->decoder, &hop->reception, &report);
    dsc_decoder_side_values(stream->decoder, &hop->reception, stream->side);
    const dsc_reception told = {.side_bits = hop->bench.bits, .side_count = self->frame_bits};
    dsc_decoder_side_values(stream->decoder, &told, stream->source);
    find_truth(self, stream);
    dsc_restore_float_mode(float_mode);
    return DSC_OK;
}

static dsc_status init(dsc_exit *self, const dsc_code *code, const dsc_simulation *simulation)
{
    const dsc_fading fading = simulation->channel.fading;
    if (simulation->radio || fading == DSC_BLOCK_RAYLEIGH || fading == DSC_DOPPLER)
        return DSC_FAIL(DSC_INVALID, "an EXIT chart needs a channel without memory: awgn, "
                                     "rayleigh or rician, and no burst modem");
    DSC_TRY(dsc_choose_isa(&self->isa));
    self->beliefs = DSC_KERNELS_FOR(dsc_exit_beliefs, self->isa);
    self->bits = DSC_KERNELS_FOR(dsc_correlation, self->isa);
    dsc_capacity_curve_init(&self->bpsk, DSC_BPSK, false);
    self->frame_bits = code->frame_bits;
    self->plain_rows = dsc_slots_needed(code->frame_bits);

    dsc_network *network = &self->network;
    dsc_simulation informed = *simulation;
    informed.decoder.crossover = simulation->crossover;
    DSC_TRY(dsc_network_init(network, code, &informed, true));
    DSC_TRY(dsc_network_send(network, 0, &(dsc_tally){0}));
    double crossover = simulation->crossover;
    if (network->wanted < network->streams) {
        const dsc_test_bench *bench = &network->stream[0].bench;
        crossover = (double)dsc_count_bit_errors(bench->bits, bench->side, self->frame_bits) /
                    (double)self->frame_bits;
    }
    self->correlation = (float)dsc_correlation_of(crossover);
    for (int i = 0; i < network->streams; i++)
        DSC_TRY(init_stream(self, &network->stream[i], &self->stream[i]));
    return DSC_OK;
}

dsc_status dsc_exit_create(const dsc_code *code, const dsc_simulation *simulation,
                           dsc_exit **analysis)
{
    dsc_pool pool = {0};
    dsc_exit *made = DSC_TAKE(&pool, dsc_exit, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    const dsc_status status = init(made, code, simulation);
    if (status == DSC_OK)
        *analysis = made;
    else
        dsc_exit_destroy(made);
    return status;
}

void dsc_exit_destroy(dsc_exit *analysis)
{
    if (!analysis)
        return;
    dsc_network_release(&analysis->network);
    dsc_pool_release(analysis->pool);
}

dsc_exit_description dsc_exit_describe(const dsc_exit *analysis)
{
    const dsc_components *components = &analysis->stream[0].components;
    return (dsc_exit_description){{components->names[0], components->names[1]},
                                  (int)components->bits};
}

/* The means of bits that were sent as BPSK at the SNR that carries this much information. */
static void draw_means(const dsc_exit *self, unsigned draw, const dsc_row *signs, size_t rows,
                       double information, dsc_row *means)
{
    double snr_db = -35;
    for (int halvings = 0; halvings < 24; halvings++)
        snr_db += ldexp(dsc_awgn_capacity(&self->bpsk, snr_db) < information ? 24 : -24, -halvings);
    self->beliefs->draw_ratios(dsc_random_key(draw, DSC_FOR_PRIORS), signs, rows,
                               (float)(4 * pow(10, snr_db / 10)), means);
    self->bits->soften(means, rows);
}

static double information_from(const dsc_exit *self, const dsc_exit_stream *stream, int component)
{
    const dsc_components *components = &stream->components;
    return self->beliefs->information(components->extrinsic[component], stream->truth[component],
                                      components->rows, components->bits);
}

/* The CRCs of two streams have nothing in common. */
static void hear_other_stream(const dsc_exit *self, const dsc_exit_stream *stream,
                              const dsc_row *means, bool first)
{
    if (self->network.streams == 2)
        memcpy(stream->side, means, self->frame_bits * sizeof(float));
    start_turn(stream, stream->side, first);
}

static double information_of_means(const dsc_exit *self, const dsc_row *means)
{
    const size_t rows = self->frame_bits / DSC_LANES;
    return fmax(1 - self->bits->entropy(means, rows, 1) / (double)(rows * DSC_LANES), 0);
}

static dsc_exit_step take_turn(const dsc_exit *self, const dsc_exit_stream *stream,
                               double from_other_stream)
{
    dsc_exit_step step = {from_other_stream, .prior = information_from(self, stream, 1)};
    run_component(stream, 0, self->correlation);
    step.inner = information_from(self, stream, 0);
    run_component(stream, 1, self->correlation);
    step.outer = information_from(self, stream, 1);

    dsc_decoder_posterior(stream->decoder, stream->outcome);
    step.posterior = information_of_means(self, stream->outcome);
    self->bits->merge(stream->outcome, stream->side, -self->correlation, self->plain_rows);
    step.for_other_stream = information_of_means(self, stream->outcome);
    return step;
}

dsc_status dsc_exit_transfer(dsc_exit *analysis, int stream, double lead, double from_other_stream,
                             dsc_exit_step *step)
{
    DSC_TRY(dsc_check_range("stream", stream, 0, analysis->network.streams - 1));
    DSC_TRY(dsc_check_range("lead", lead, 0, 1));
    DSC_TRY(dsc_check_range("from_other_stream", from_other_stream, 0, 1));
    const dsc_exit_stream *own = &analysis->stream[stream];
    const dsc_components *components = &own->components;
    const unsigned long float_mode = dsc_flush_denormals();
    if (analysis->network.streams == 2)
        draw_means(analysis, 0, analysis->stream[1 - stream].source,
                   dsc_divide_up(analysis->frame_bits, DSC_LANES), from_other_stream, own->outcome);
    hear_other_stream(analysis, own, own->outcome, true);
    if (lead > 0) {
        draw_means(analysis, 1, own->truth[0], components->rows * components->bits, lead,
                   own->means);
        analysis->beliefs->join(own->means, components->rows, components->bits,
                                components->extrinsic[0]);
        run_component(own, 1, analysis->correlation);
    }
    *step = take_turn(analysis, own, from_other_stream);
    dsc_restore_float_mode(float_mode);
    return DSC_OK;
}

dsc_status dsc_exit_trace(dsc_exit *analysis, int iterations, dsc_exit_step *steps, int *done)
{
    DSC_TRY(dsc_check_range("iterations", iterations, 1, DSC_MAX_ITERATIONS));
    const dsc_network *network = &analysis->network;
    const unsigned long float_mode = dsc_flush_denormals();
    for (int i = 0; i < network->streams; i++)
        memset(analysis->stream[i].outcome, 0, analysis->plain_rows * sizeof(dsc_row));
    double best = 0;
    bool decoded = false;
    *done = 0;
    for (int idle = 0; *done < iterations && idle < PATIENCE && !decoded; ++*done) {
        double progress = 0;
        decoded = true;
        for (int i = network->streams - 1; i >= 0; i--) {
            const dsc_row *heard = analysis->stream[1 - i].outcome;
            hear_other_stream(analysis, &analysis->stream[i], heard, *done == 0);
            steps[i] = take_turn(analysis, &analysis->stream[i],
                                 heard ? information_of_means(analysis, heard) : 0);
            progress += steps[i].outer + steps[i].posterior;
            decoded &= i >= network->wanted || steps[i].posterior > 0.9999;
        }
        idle = progress > best + 1e-4 ? 0 : idle + 1;
        best = idle == 0 ? progress : best;
        steps += network->streams;
    }
    dsc_restore_float_mode(float_mode);
    return DSC_OK;
}
