/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/chase/combiner.h"

#include "base/complex.h"
#include "base/fail.h"
#include "channel/correlation.h"
#include "codes/decoder.h"
#include "codes/frame_layout.h"

#include <string.h>

/* Joint decoding of several modes: each decoder runs a few iterations and passes its extrinsic
 * information on, for a few rounds. Short turns share it early; the product bounds the time spent
 * on a frame that will fail. */
#define ROUNDS 4
#define ITERATIONS_PER_TURN 4
/* The soft buffers are flushed after this many failures. Fewer would clear a corrupt buffer sooner,
 * but throw away the many attempts that a frame needs at low SNR. */
#define FAILURES_BEFORE_FORGETTING 16
/* 60 dB. It caps an attempt's weight, so that a nearly noiseless one keeps the LLRs bounded. */
#define HIGHEST_SNR 1e6
/* On a frame that fails, the max-log decoder's crossover estimate is off by up to this fraction,
 * except in deep fades. */
#define MAX_LOG_BIAS 0.25

void dsc_attempts_allocate(dsc_attempts *attempts, const dsc_mode_set *modes, dsc_pool *pool)
{
    for (int i = 0; i < DSC_KEPT_MODES; i++) {
        attempts->sums[i].symbols = DSC_TAKE(pool, dsc_complex, dsc_most_symbols(modes));
        attempts->sums[i].gains = DSC_TAKE(pool, float, dsc_most_symbols(modes));
    }
}

dsc_status dsc_combiner_init(dsc_combiner *combiner, const dsc_mode_set *modes, bool fixed_point,
                             dsc_pool *pool)
{
    combiner->modes = modes;
    combiner->fixed_point = fixed_point;
    DSC_TRY(dsc_choose_isa(&combiner->isa));
    for (dsc_link_mode mode = 1; mode < combiner->modes->count; mode++) {
        const dsc_decoder_settings settings = dsc_decoder_defaults(modes->code[mode]);
        DSC_TRY(dsc_decoder_create(modes->code[mode], &settings, &combiner->decoder[mode]));
    }
    combiner->rows = dsc_slots_needed(dsc_code_frame_bits(modes->code[1]));
    combiner->side = DSC_TAKE(pool, dsc_row, combiner->rows);
    combiner->prior = DSC_TAKE(pool, dsc_row, combiner->rows);
    combiner->posterior = DSC_TAKE(pool, dsc_row, combiner->rows);
    for (int i = 0; i < DSC_KEPT_MODES; i++)
        combiner->extrinsic[i] = DSC_TAKE(pool, dsc_row, combiner->rows);
    combiner->symbols = DSC_TAKE(pool, dsc_complex, dsc_most_symbols(modes));
    combiner->gains = DSC_TAKE(pool, dsc_complex, dsc_most_symbols(modes));
    return dsc_pool_status(pool);
}

void dsc_combiner_set_early_abort(const dsc_combiner *combiner, bool aborts_early)
{
    for (dsc_link_mode mode = 1; mode < combiner->modes->count; mode++)
        dsc_decoder_set_early_abort(combiner->decoder[mode], aborts_early);
}

void dsc_combiner_release(const dsc_combiner *combiner)
{
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++)
        dsc_decoder_destroy(combiner->decoder[mode]);
}

dsc_heard dsc_chase_combine(dsc_heard heard, double snr, bool partial)
{
    const double rise = pow(1 + snr / (1 + heard.snr), partial ? 1.0 / DSC_PARTS : 1);
    return (dsc_heard){heard.mode, (1 + heard.snr) * rise - 1, heard.has_partial || partial};
}

int dsc_place_for_mode(const dsc_heard *heard, int count, dsc_link_mode mode)
{
    int weakest = 0;
    for (int i = 0; i < count; i++) {
        if (heard[i].mode == mode)
            return i;
        if (heard[i].snr * dsc_link_mode_bits(heard[weakest].mode) <
            heard[weakest].snr * dsc_link_mode_bits(heard[i].mode))
            weakest = i;
    }
    return count < DSC_KEPT_MODES ? count : weakest;
}

static int make_place(dsc_attempts *attempts, dsc_link_mode mode, size_t symbols)
{
    const int place = dsc_place_for_mode(attempts->heard, attempts->count, mode);
    if (place < attempts->count && attempts->heard[place].mode == mode)
        return place;
    attempts->count += place == attempts->count;
    attempts->heard[place] = (dsc_heard){.mode = mode};
    memset(attempts->sums[place].symbols, 0, symbols * sizeof(dsc_complex));
    memset(attempts->sums[place].gains, 0, symbols * sizeof(float));
    return place;
}

/* Maximal-ratio combining: weights each symbol by its conjugate gain over the noise power. */
static void add_attempt(const dsc_combiner *combiner, dsc_attempts *attempts, dsc_attempt attempt,
                        const dsc_reception *reception, const dsc_report *report)
{
    const dsc_link_mode mode = attempt.mode;
    const size_t symbols = dsc_mode_symbols(combiner->modes, mode);
    const int place = make_place(attempts, mode, symbols);
    const dsc_mode_sum *sum = &attempts->sums[place];
    const double snr = pow(10, report->snr_db / 10);
    const float precision = (float)(fmin(1, HIGHEST_SNR / snr) / report->noise_power);
    attempts->heard[place] = dsc_chase_combine(attempts->heard[place], snr, attempt.partial);
    for (size_t i = 0; i < symbols; i++) {
        const dsc_complex gain = reception->gains ? reception->gains[i] : (dsc_complex){1, 0};
        const dsc_complex matched =
            dsc_plus(dsc_scaled(sum->symbols[i], sum->gains[i]),
                     dsc_scaled(dsc_times(reception->symbols[i], dsc_conjugate(gain)), precision));
        const float total = sqrtf(sum->gains[i] * sum->gains[i] + dsc_power(gain) * precision);
        if (total > 0 && isfinite(total + dsc_power(matched))) {
            sum->symbols[i] = dsc_scaled(matched, 1 / total);
            sum->gains[i] = total;
        }
    }
}

static dsc_decoder_settings usual_settings(const dsc_combiner *combiner, dsc_link_mode mode)
{
    dsc_decoder_settings settings = dsc_decoder_defaults(combiner->modes->code[mode]);
    settings.fixed_point = combiner->fixed_point;
    return settings;
}

static dsc_decoder *configured(const dsc_combiner *combiner, dsc_link_mode mode,
                               dsc_decoder_settings settings)
{
    dsc_decoder_configure(combiner->decoder[mode], &settings);
    return combiner->decoder[mode];
}

static dsc_report decode_sum(const dsc_combiner *combiner, const dsc_attempts *attempts, int place,
                             dsc_decoder_settings settings, const dsc_row *side, uint8_t *bits)
{
    const dsc_link_mode mode = attempts->heard[place].mode;
    for (size_t i = 0; i < dsc_mode_symbols(combiner->modes, mode); i++)
        combiner->gains[i] = (dsc_complex){attempts->sums[place].gains[i], 0};
    const dsc_reception reception = {.symbols = attempts->sums[place].symbols,
                                     .gains = combiner->gains};
    dsc_report report;
    settings.noise_power = 1;
    dsc_decoder_decode_beliefs(configured(combiner, mode, settings), &reception, side,
                               combiner->posterior, bits, &report);
    return report;
}

/* Runs one mode's decoder, with the side information and the other modes' extrinsic LLRs as
 * prior. */
static dsc_report take_turn(const dsc_combiner *combiner, const dsc_attempts *attempts, int turn,
                            double correlation, uint8_t *bits)
{
    const dsc_correlation_kernels *beliefs = DSC_KERNELS_FOR(dsc_correlation, combiner->isa);
    const size_t rows = combiner->rows;
    memset(combiner->prior, 0, rows * sizeof(dsc_row));
    beliefs->merge(combiner->prior, combiner->side, (float)correlation, rows);
    for (int other = 0; other < attempts->count; other++)
        if (other != turn)
            beliefs->merge(combiner->prior, combiner->extrinsic[other], 1, rows);

    /* Floating-point MAP, since max-log overstates its LLRs and the other decoders would trust
     * them. */
    const dsc_decoder_settings trusting = {
        .crossover = 0, .iterations = ITERATIONS_PER_TURN, .early_stop = true};
    const dsc_report report = decode_sum(combiner, attempts, turn, trusting, combiner->prior, bits);

    memcpy(combiner->extrinsic[turn], combiner->posterior, rows * sizeof(dsc_row));
    beliefs->merge(combiner->extrinsic[turn], combiner->prior, -1, rows);
    return report;
}

static dsc_report decode_in_turns(const dsc_combiner *combiner, const dsc_attempts *attempts,
                                  uint8_t *bits)
{
    for (int i = 0; i < attempts->count; i++)
        memset(combiner->extrinsic[i], 0, combiner->rows * sizeof(dsc_row));

    dsc_report result = {0};
    double correlation = dsc_correlation_of(attempts->crossover);
    for (int turn = 0; turn < ROUNDS * attempts->count && !result.crc_ok; turn++) {
        const dsc_report report =
            take_turn(combiner, attempts, turn % attempts->count, correlation, bits);
        const dsc_evidence evidence =
            DSC_KERNELS_FOR(dsc_correlation, combiner->isa)
                ->weigh(combiner->side, combiner->posterior, combiner->rows, (float)correlation);
        correlation = report.crc_ok ? dsc_counted_correlation(&evidence)
                                    : dsc_refine_correlation(correlation, &evidence, 1);
        result.crc_ok = report.crc_ok;
        result.iterations += report.iterations;
    }
    result.crossover = (1 - correlation) / 2;
    return result;
}

/* Pads a partial attempt to a whole code word with erasures (NaN). */
static dsc_reception with_the_rest_missing(const dsc_combiner *combiner, dsc_attempt attempt,
                                           dsc_reception reception)
{
    const size_t sent = dsc_attempt_symbols(combiner->modes, attempt);
    for (size_t i = 0; i < dsc_mode_symbols(combiner->modes, attempt.mode); i++) {
        combiner->symbols[i] = i < sent ? reception.symbols[i] : (dsc_complex){NAN, NAN};
        combiner->gains[i] = i < sent && reception.gains ? reception.gains[i] : (dsc_complex){1, 0};
    }
    reception.symbols = combiner->symbols;
    reception.gains = combiner->gains;
    return reception;
}

/* Decodes a frame's first attempt. If that fails in fixed point, the crossover estimate is biased,
 * which would mislead the mode selector and cost up to 3% of the airtime. So an estimate near that
 * of recent frames is replaced by theirs, and any other is measured again in floating point. */
static dsc_report decode_first(const dsc_combiner *combiner, dsc_link_mode mode,
                               const dsc_reception *reception, double usual_crossover,
                               uint8_t *bits)
{
    dsc_decoder *decoder = configured(combiner, mode, usual_settings(combiner, mode));
    dsc_report report;
    dsc_decoder_decode(decoder, reception, bits, &report);
    if (report.crc_ok || !report.fixed_point)
        return report;
    if (fabs(report.crossover - usual_crossover) < MAX_LOG_BIAS * usual_crossover) {
        report.crossover = usual_crossover;
        report.entropy = dsc_conditional_entropy(decoder, reception, usual_crossover);
        return report;
    }
    dsc_decoder_settings exact = usual_settings(combiner, mode);
    exact.fixed_point = false;
    dsc_decoder_decode(configured(combiner, mode, exact), reception, bits, &report);
    return report;
}

dsc_report dsc_combiner_decode(const dsc_combiner *combiner, dsc_attempts *attempts,
                               dsc_attempt attempt, const dsc_reception *received,
                               double usual_crossover, uint8_t *bits)
{
    const dsc_link_mode mode = attempt.mode;
    const dsc_reception whole =
        attempt.partial ? with_the_rest_missing(combiner, attempt, *received) : *received;
    const bool first = attempts->count == 0;
    const dsc_decoder_settings usual = usual_settings(combiner, mode);

    dsc_report report = {0};
    if (first)
        report = decode_first(combiner, mode, &whole, usual_crossover, bits);
    else
        dsc_decoder_read_channel(configured(combiner, mode, usual), &whole, &report);
    if (report.crc_ok)
        return report;
    add_attempt(combiner, attempts, attempt, &whole, &report);
    if (!first) {
        dsc_decoder_side_values(combiner->decoder[mode], &whole, combiner->side);
        const dsc_report together =
            attempts->count == 1 ? decode_sum(combiner, attempts, 0, usual, combiner->side, bits)
                                 : decode_in_turns(combiner, attempts, bits);
        report.crc_ok = together.crc_ok;
        report.fixed_point = together.fixed_point;
        report.crossover = together.crossover;
        report.entropy = dsc_conditional_entropy(combiner->decoder[mode], &whole, report.crossover);
        report.iterations = together.iterations;
    }
    if (first || !report.fixed_point) {
        attempts->crossover = report.crossover;
        attempts->entropy = report.entropy;
    }

    /* Flush now and then: one corrupt attempt, such as another sender's, would block the frame for
     * ever. */
    if (!report.crc_ok && ++attempts->failures % FAILURES_BEFORE_FORGETTING == 0)
        attempts->count = 0;
    return report;
}
