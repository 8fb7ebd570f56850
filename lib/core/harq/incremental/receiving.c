/* SPDX-License-Identifier: GPL-3.0-or-later */
/* HARQ with incremental redundancy. Each increment's likelihood ratios are combined in the soft
 * buffer, and decoding restarts after each. Resuming from the decoder's last messages would save a
 * tenth of the iterations (sweeps), for 60% more memory. */
#include "harq/incremental/receiving.h"

#include "base/fail.h"
#include "channel/entropy.h"
#include "codes/decoder.h"
#include "harq/selector/selector.h"

/* Rows demapped in one batch, which bounds the buffer of likelihoods for large constellations. */
#define ROWS_AT_ONCE 64
/* The prior variance of the correlation, and its cap: a deviation of 0.2, or 0.1 in crossover. */
#define WIDEST_VARIANCE 0.04
/* After the first frame, the next one's crossover is expected within this fraction of it. */
#define FIRST_DEVIATION 0.2

/* A frame that fails with this much information per source bit has a corrupt soft buffer, as from
 * another sender's burst, so the buffer is flushed. */
#define AMPLE_INFORMATION 4

/* With less information than this fraction of its entropy, a frame could not have decoded, so its
 * failure says nothing about the source. */
#define LEAST_CHANCE 0.9

/* Saving the last 2% of a long frame's airtime doubles the decoder's work. So a frame that took
 * more iterations than this tells the rate model that it needed more information. */
#define SWEEPS_WANTED 55
/* Below this capacity per coded bit, a constellation larger than QPSK has weak bits that converge
 * slowly, so more iterations are allowed, to avoid a dip in throughput. The bit rate is low there,
 * so the decoder has the time. */
#define WEAK_CAPACITY 0.55

typedef dsc_incremental_receiver receiving;
typedef dsc_growing_frame open_frame;

static dsc_status create_decoders(receiving *self, const dsc_receiving_settings *given)
{
    for (unsigned step = 0; step < DSC_LENGTH_STEPS; step++) {
        for (size_t i = 0; self->ladder.at_step[step] && i < given->workers; i++) {
            const dsc_code *code = self->ladder.at_step[step]->code;
            dsc_decoder_settings decoding = dsc_decoder_defaults(code);
            decoding.crossover = given->common.exact_side ? 0 : DSC_ESTIMATE;
            decoding.fixed_point = given->common.fixed_point;
            DSC_TRY(dsc_decoder_create(code, &decoding, &self->decoders[step][i]));
        }
    }
    return DSC_OK;
}

static dsc_status init(void *state, const dsc_receiving_settings *given, dsc_pool *pool)
{
    const dsc_receiver_settings *settings = &given->common;
    receiving *self = state;
    if (settings->modulation)
        DSC_TRY(dsc_modulation_from_name(settings->modulation, &self->modulation));
    if (dsc_selector_policy(settings->selector) == DSC_PAPER_POLICY || given->fixed.unpunctured)
        return DSC_FAIL(DSC_INVALID, "the paper's policy and modes go with the dsttcm scheme");
    DSC_TRY(dsc_choose_isa(&self->isa));
    DSC_TRY(dsc_ladder_init(&self->ladder, dsc_harq_of(settings->scheme)->family,
                            given->codes.lengths, pool));
    DSC_TRY(create_decoders(self, given));

    const dsc_code *code = self->ladder.longest->code;
    self->selector = settings->selector;
    self->fixed = given->fixed;
    self->exact_side = settings->exact_side;
    self->expected = (dsc_expectation){dsc_first_correlation(), WIDEST_VARIANCE};
    self->likelihoods = DSC_TAKE(pool, dsc_row, (size_t)ROWS_AT_ONCE * DSC_MAX_POINTS);
    self->side = DSC_TAKE(pool, dsc_row, code->layout.slots);
    const size_t rows = self->ladder.longest->most_symbol_rows + given->most_symbols / DSC_LANES;
    dsc_gain_refiner_allocate(&self->refiner, rows, NULL, pool);
    self->open = DSC_TAKE(pool, open_frame, given->processes);
    self->spare = DSC_TAKE(pool, dsc_soft_buffer, given->processes);
    while (self->spare && self->spare_count < given->processes)
        dsc_soft_buffer_allocate(&self->spare[self->spare_count++], code->layout.slots, pool);
    dsc_cqi_prepare();
    dsc_rate_model_init(&self->rate_model);
    return DSC_OK;
}

static void release(void *state)
{
    const receiving *self = state;
    for (unsigned step = 0; step < DSC_LENGTH_STEPS; step++)
        for (size_t i = 0; i < DSC_MAX_THREADS; i++)
            dsc_decoder_destroy(self->decoders[step][i]);
    dsc_ladder_release(&self->ladder);
}

static dsc_status measure(const void *state, dsc_rv *rv)
{
    return dsc_measure_increment(&((const receiving *)state)->ladder, rv);
}

static const dsc_complex *refine_gains(void *state, const dsc_rv *first,
                                       const dsc_reception *reception, size_t symbols,
                                       dsc_noise_estimate from_pilots)
{
    receiving *self = state;
    dsc_cqi_observe_pilots(&self->cqi, from_pilots);
    const dsc_constellation constellation =
        dsc_constellation_of(first->form.increment.stretch.modulation);
    const dsc_observation whole = {&constellation, reception->symbols, reception->gains,
                                   symbols / DSC_LANES};
    const dsc_demapper_kernels *demapper = DSC_KERNELS_FOR(dsc_demapper, self->isa);
    const dsc_noise_estimate blind = dsc_estimate_noise(&whole, demapper);
    if (self->cqi.has_pilots) /* then once for a burst is enough */
        dsc_cqi_pool_noise(&self->cqi, blind);
    return dsc_refine_gains_undecoded(&self->refiner, &whole, demapper, blind.power);
}

static dsc_report add_rv(receiving *self, const dsc_soft_buffer *heard, const dsc_rv *rv,
                         const dsc_reception *reception)
{
    const dsc_demapper_kernels *demapper = DSC_KERNELS_FOR(dsc_demapper, self->isa);
    const dsc_stretch stretch = rv->form.increment.stretch;
    const unsigned bits = dsc_modulation_bits(stretch.modulation);
    const dsc_constellation constellation = dsc_constellation_of(stretch.modulation);
    const dsc_observation whole = {&constellation, reception->symbols, reception->gains,
                                   stretch.symbol_rows};
    dsc_report report = {
        .noise_power = self->cqi.has_pilots
                           ? self->cqi.noise.power
                           : dsc_cqi_pool_noise(&self->cqi, dsc_estimate_noise(&whole, demapper))};

    dsc_power_sum gains = {0};
    for (size_t done = 0; done < whole.rows; done += ROWS_AT_ONCE) {
        const size_t rows = whole.rows - done < ROWS_AT_ONCE ? whole.rows - done : ROWS_AT_ONCE;
        const dsc_observation part = {&constellation, whole.symbols + done * DSC_LANES,
                                      whole.gains ? whole.gains + done * DSC_LANES : NULL, rows};
        const dsc_power_sum more =
            demapper->demap(&part, NULL, (float)report.noise_power, self->likelihoods);
        gains = (dsc_power_sum){gains.sum + more.sum, gains.sum_of_squares + more.sum_of_squares,
                                gains.usable + more.usable};
        const size_t first = stretch.first_row + done * bits;
        dsc_demap_stretch(heard, (dsc_stretch){first, rows, stretch.modulation}, self->likelihoods,
                          self->isa);
    }
    dsc_describe_channel(&gains, &report);
    report.erased_symbols = rv->symbols - (size_t)gains.usable;
    dsc_cqi_observe(&self->cqi, &report, rv->symbols);
    return report;
}

static void expect_more_like(receiving *self, double correlation)
{
    dsc_expectation *expected = &self->expected;
    const double miss = self->source.frames > 0 ? correlation - expected->correlation
                                                : FIRST_DEVIATION * (1 - correlation);
    /* Sampling noise: the number of differing bits is binomial, with an allowance for one more. */
    const double bits = (double)self->ladder.longest->code->frame_bits;
    const double chance = (1 - correlation * correlation + 4 / bits) / bits;
    const double weight = self->source.frames > 0 ? 0.4 : 1;
    expected->correlation = correlation - (1 - weight) * miss;
    expected->variance += weight * (miss * miss + chance - expected->variance);
}

static void combine(void *state, dsc_try *attempt)
{
    receiving *self = state;
    open_frame *frame = &self->open[attempt->process];
    const dsc_rv *rv = &attempt->rv;
    if (rv->symbols == 0)
        return;
    const dsc_increment *increment = &rv->form.increment;
    const dsc_stretch stretch = increment->stretch;
    const dsc_sequence sequence = dsc_sequence_for(&self->ladder, rv);
    if (frame->heard.sequence.structure != sequence.structure) {
        if (!frame->heard.lr)
            frame->heard = self->spare[--self->spare_count];
        dsc_soft_buffer_start(&frame->heard, sequence);
        frame->progress = (dsc_progress){.design = increment->design, .bits = (double)rv->bits};
    }
    frame->next_row = (stretch.first_row + dsc_stretch_length(stretch)) % sequence.length;
    frame->progress.coded_bits += (double)dsc_stretch_length(stretch) * DSC_LANES;
    frame->progress.modulation = stretch.modulation;
    const unsigned long float_mode = dsc_flush_denormals();
    attempt->report = add_rv(self, &frame->heard, rv, &attempt->reception);
    frame->progress.information = dsc_heard_information(&frame->heard, self->isa);
    /* Only a try finds the entropy under exact side information. */
    frame->progress.is_short = attempt->may_wait &&
                               (!self->exact_side || frame->progress.is_entropy_known) &&
                               dsc_is_too_short(self, &frame->progress);
    dsc_restore_float_mode(float_mode);
}

static double correlation_in(const receiving *self, const dsc_report *report)
{
    return self->exact_side ? 1 : dsc_correlation_of(report->crossover);
}

/* The decoder's prior on the correlation. A frame can decode only if its entropy is below the
 * information received, so the prior is never worse than that. With a worse one, the high-degree
 * checks would pass no information, not even enough to correct the prior. */
static dsc_expectation expectation_for(const receiving *self, const dsc_progress *progress)
{
    const double hoped =
        dsc_crossover_of_entropy(LEAST_CHANCE * progress->information / progress->bits);
    /* Each failure makes it likelier that this frame is unlike those before. */
    const double variance = self->expected.variance * pow(3, fmin(progress->failures, 20));
    return (dsc_expectation){fmax(self->expected.correlation, dsc_correlation_of(hoped)),
                             fmin(variance, fmin(WIDEST_VARIANCE, pow(2 * hoped, 2) + 1e-12))};
}

static void decode(const void *state, size_t worker, dsc_try *attempt)
{
    const receiving *self = state;
    dsc_decoder *decoder = dsc_decoder_for(self, attempt->rv.bits, worker);
    const dsc_reception side = dsc_fitted_reception(self, &attempt->reception, attempt->rv.bits);
    open_frame *frame = &self->open[attempt->process];
    if (frame->progress.is_short) {
        attempt->report.crossover = attempt->report.entropy = NAN;
        return;
    }
    const dsc_expectation expected = expectation_for(self, &frame->progress);
    const unsigned long float_mode = dsc_flush_denormals();
    dsc_decoder_set_early_abort(decoder, attempt->can_get_more);
    dsc_decoder_decode_buffer(decoder, &frame->heard, &side, expected, attempt->bits,
                              &attempt->report);
    /* Use the true cross-entropy if known, so that the model's error is not blamed on the code. */
    frame->progress.entropy =
        self->exact_side && attempt->report.crc_ok
            ? dsc_decoder_cross_entropy(decoder)
            : dsc_decoder_side_entropy(decoder, correlation_in(self, &attempt->report));
    const double of_source = frame->progress.entropy - DSC_FRAME_CRC_BITS;
    attempt->report.entropy = fmin(fmax(of_source / (double)attempt->rv.bits, 0), 1);
    dsc_restore_float_mode(float_mode);
}

static double sweeps_wanted(const dsc_progress *progress)
{
    const double weakness = WEAK_CAPACITY * progress->coded_bits / progress->information;
    const bool is_weak = weakness > 1 && dsc_modulation_bits(progress->modulation) > 2;
    return SWEEPS_WANTED * (is_weak ? weakness * weakness : 1);
}

static void forget(void *state, size_t process)
{
    receiving *self = state;
    dsc_soft_buffer *heard = &self->open[process].heard;
    if (heard->lr)
        self->spare[self->spare_count++] = *heard;
    *heard = (dsc_soft_buffer){0};
}

static bool learn(void *state, const dsc_try *attempt)
{
    receiving *self = state;
    open_frame *frame = &self->open[attempt->process];
    dsc_progress *progress = &frame->progress;
    const double frame_bits =
        (double)dsc_increments_for(&self->ladder, attempt->rv.bits)->code->frame_bits;
    if (progress->is_short)
        return true;
    progress->is_entropy_known = self->exact_side || attempt->reception.side_count == 0;
    if (attempt->report.crc_ok) {
        forget(self, attempt->process);
        expect_more_like(self, correlation_in(self, &attempt->report));
        if (progress->bits < frame_bits / 2) /* mostly padding, so not typical */
            return true;
        const bool was_steady =
            dsc_entropy_observe(&self->source, progress->entropy, progress->bits);
        if (attempt->is_hurried && progress->failures == 0) /* or it would unlearn the margin */
            return was_steady;
        const bool was_slow =
            !attempt->is_hurried && attempt->report.iterations > sweeps_wanted(progress);
        dsc_rate_model_learn(&self->rate_model,
                             dsc_rating_of(self, progress->design, progress->entropy / frame_bits,
                                           progress->information / progress->coded_bits),
                             progress->entropy,
                             was_slow ? progress->information : progress->failed_with,
                             was_slow ? INFINITY : progress->information);
        return was_steady;
    }
    progress->failed_with = progress->information;
    if (progress->information > LEAST_CHANCE * progress->entropy || !progress->is_entropy_known)
        progress->failures++;
    if (progress->information > AMPLE_INFORMATION * frame_bits + 1000)
        forget(self, attempt->process);
    return true;
}

static void observe_probe(void *state, size_t symbols, unsigned lag, const dsc_report *report)
{
    (void)lag;
    dsc_cqi_observe(&((receiving *)state)->cqi, report, symbols);
}

static double observe_burst(void *state, const dsc_report *report)
{
    receiving *self = state;
    dsc_cqi_observe_burst(&self->cqi, report);
    return self->cqi.fades.spread;
}

const dsc_receiving dsc_incremental_receiving = {
    .size = sizeof(receiving),
    .init = init,
    .release = release,
    .measure = measure,
    .plan = dsc_incremental_plan,
    .refine_gains = refine_gains,
    .combine = combine,
    .decode = decode,
    .learn = learn,
    .observe_probe = observe_probe,
    .observe_burst = observe_burst,
    .forget = forget,
};
