/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The steps of decoding that every scheme shares. */
#include "codes/decoder_state.h"

#include "base/bits.h"
#include "base/fail.h"
#include "base/rows.h"
#include "base/settings_checks.h"
#include "channel/entropy.h"
#include "mapping/demapper.h"
#include "mapping/label_llrs.h"

#include <string.h>

#define MOST_REFINEMENTS 2

dsc_decoder_settings dsc_decoder_defaults(const dsc_code *code)
{
    return (dsc_decoder_settings){.crossover = DSC_ESTIMATE,
                                  .noise_power = DSC_ESTIMATE,
                                  .iterations = code->usual_iterations,
                                  .early_stop = true,
                                  .fixed_point = true,
                                  .rescue = true};
}

dsc_status dsc_check_decoder_settings(const dsc_decoder_settings *settings)
{
    if (!isnan(settings->crossover))
        DSC_TRY(dsc_check_range("crossover", settings->crossover, 0, 0.5));
    if (!isnan(settings->noise_power))
        DSC_TRY(dsc_check_range("noise_power", settings->noise_power, 0, 1e30));
    return dsc_check_range("iterations", settings->iterations, 1, DSC_MAX_ITERATIONS);
}

dsc_status dsc_decoder_configure(dsc_decoder *decoder, const dsc_decoder_settings *settings)
{
    DSC_TRY(dsc_check_decoder_settings(settings));
    decoder->settings = *settings;
    return DSC_OK;
}

static dsc_status create_decoder(const dsc_code *given, const dsc_decoder_settings *settings,
                                 bool takes_llrs, dsc_decoder **decoder)
{
    dsc_decoder made = {.takes_llrs = takes_llrs};
    DSC_TRY(dsc_decoder_configure(&made, settings));
    DSC_TRY(dsc_choose_isa(&made.isa));

    dsc_pool *pool = &made.pool;
    const dsc_code *code = takes_llrs ? dsc_code_unpunctured(given, pool) : given;
    made.code = code;
    made.likelihoods =
        DSC_TAKE(pool, dsc_row, code->symbol_rows * dsc_likelihoods_of(&code->constellation));
    made.side = dsc_pool_reserve(pool, code->layout.slots, sizeof(dsc_row));
    made.means = dsc_pool_reserve(pool, code->layout.slots, sizeof(dsc_row));
    made.decided = DSC_TAKE(pool, dsc_word, code->layout.slots);
    made.plain = DSC_TAKE(pool, dsc_word, code->layout.slots);
    dsc_gain_refiner_allocate(&made.refiner, code->symbol_rows, code->air_row, pool);
    dsc_decoder *home = DSC_TAKE(pool, dsc_decoder, 1);
    if (!pool->exhausted)
        made.scheme_state = code->scheme->create_decoder(
            code, (dsc_decoder_inputs){made.likelihoods, made.side}, made.isa, pool);
    if (pool->exhausted) {
        dsc_pool_release(*pool);
        return dsc_pool_status(pool);
    }
    *home = made;
    *decoder = home;
    return DSC_OK;
}

dsc_status dsc_decoder_create(const dsc_code *code, const dsc_decoder_settings *settings,
                              dsc_decoder **decoder)
{
    return create_decoder(code, settings, false, decoder);
}

dsc_status dsc_decoder_create_for_llrs(const dsc_code *code, const dsc_decoder_settings *settings,
                                       dsc_decoder **decoder)
{
    return create_decoder(code, settings, true, decoder);
}

void dsc_decoder_destroy(dsc_decoder *decoder)
{
    if (decoder)
        dsc_pool_release(decoder->pool);
}

void dsc_decoder_set_early_abort(dsc_decoder *decoder, bool aborts_early)
{
    decoder->aborts_early = aborts_early;
}

static void read_llrs(dsc_decoder *decoder, const float *llrs, dsc_report *report)
{
    const dsc_code *code = decoder->code;
    const dsc_label_llrs given = {
        .llrs = llrs,
        .rows = code->symbol_rows,
        .labels = (unsigned)(dsc_code_frame_labels(code) / dsc_code_frame_symbols(code)),
        .label_bits = dsc_code_label_bits(code),
        .axes = dsc_axes_of(&code->constellation)};
    report->erased_symbols = DSC_KERNELS_FOR(dsc_label_llr, decoder->isa)
                                 ->to_likelihoods(&given, code->air_row, decoder->likelihoods);
    report->noise_power = report->snr_db = report->fading = NAN;
}

static void read_symbols(dsc_decoder *decoder, const dsc_reception *reception, dsc_report *report)
{
    const dsc_code *code = decoder->code;
    const dsc_demapper_kernels *demapper = DSC_KERNELS_FOR(dsc_demapper, decoder->isa);
    const dsc_observation observation = {&code->constellation, reception->symbols, reception->gains,
                                         code->symbol_rows};

    report->noise_power = isnan(decoder->settings.noise_power)
                              ? dsc_estimate_noise(&observation, demapper).power
                              : decoder->settings.noise_power;
    const double noise_power = fmax(report->noise_power, DSC_LEAST_NOISE);
    const dsc_power_sum gains =
        demapper->demap(&observation, code->air_row, (float)noise_power, decoder->likelihoods);

    dsc_describe_channel(&gains, report);
    report->erased_symbols = dsc_code_frame_symbols(code) - (size_t)gains.usable;
}

void dsc_decoder_read_channel(dsc_decoder *decoder, const dsc_reception *reception,
                              dsc_report *report)
{
    if (decoder->takes_llrs)
        read_llrs(decoder, reception->llrs, report);
    else
        read_symbols(decoder, reception, report);
}

static void fill(float *values, size_t first, size_t end, float value)
{
    for (size_t i = first; i < end; i++)
        values[i] = value;
}

void dsc_decoder_side_values(const dsc_decoder *decoder, const dsc_reception *reception,
                             dsc_row *side)
{
    const size_t source_bits = decoder->code->frame_bits - reception->padding;
    size_t given = reception->side_count < source_bits ? reception->side_count : source_bits;
    float *values = (float *)side;

    if (reception->side_soft) {
        memcpy(values, reception->side_soft, given * sizeof *values);
        DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
            ->soften(side, dsc_divide_up(given, DSC_LANES));
    } else if (reception->side_bits) {
        for (size_t i = 0; i < given; i++)
            values[i] = (float)(2 * (reception->side_bits[i] & 1) - 1);
    } else {
        given = 0;
    }
    const size_t crc_start = decoder->code->layout.source_words * DSC_LANES;
    fill(values, given, source_bits, 0);
    fill(values, source_bits, crc_start, -DSC_KNOWN_BIT);
    fill(values, crc_start, crc_start + (size_t)DSC_CRC_WORDS * DSC_LANES, 0);
}

static size_t plain_rows(const dsc_decoder *decoder)
{
    return dsc_slots_needed(decoder->code->frame_bits);
}

double dsc_conditional_entropy(dsc_decoder *decoder, const dsc_reception *reception,
                               double crossover)
{
    const double bits = fmax((double)(decoder->code->frame_bits - reception->padding), 1);
    if (!reception->side_soft) {
        const double helped = reception->side_bits ? fmin((double)reception->side_count, bits) : 0;
        return 1 - helped / bits * (1 - dsc_binary_entropy(crossover));
    }
    dsc_decoder_side_values(decoder, reception, decoder->means);
    const double total = DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
                             ->entropy(decoder->means, decoder->code->layout.source_words,
                                       (float)dsc_correlation_of(crossover));
    return fmin(fmax(total / bits, 0), 1);
}

/* From the plain frame's values, which are in `means`. */
static void arrange_side_values(dsc_decoder *decoder)
{
    const dsc_frame_layout *layout = &decoder->code->layout;
    fill((float *)decoder->means, plain_rows(decoder) * DSC_LANES, layout->slots * DSC_LANES,
         -DSC_KNOWN_BIT);
    DSC_KERNELS_FOR(dsc_rows, decoder->isa)
        ->permute(decoder->means, layout->origin, layout->whitening, layout->slots, decoder->side);
    if (decoder->code->scheme->read_side)
        decoder->code->scheme->read_side(decoder->scheme_state);
}

static bool refine_gains(dsc_decoder *decoder, dsc_reception *reception, const dsc_report *report)
{
    if (decoder->takes_llrs || !decoder->code->scheme->soft_symbols)
        return false;
    decoder->code->scheme->soft_symbols(decoder->scheme_state, decoder->refiner.moments);
    const bool changed = dsc_refine_gains(&decoder->refiner, reception->symbols, reception->gains,
                                          report->noise_power);
    reception->gains = decoder->refiner.gains;
    return changed;
}

static void decode(dsc_decoder *decoder, const dsc_reception *reception, uint8_t *bits,
                   dsc_report *report)
{
    const dsc_expectation unknown = {dsc_first_correlation(), 0};
    const unsigned long float_mode = dsc_flush_denormals();
    dsc_decoder_read_channel(decoder, reception, report);
    arrange_side_values(decoder);
    /* Refining the gains takes the exact decoder. */
    dsc_run_passes(decoder, unknown, decoder->aborts_early && !reception->rough_gains, report);

    dsc_reception refined = *reception;
    for (int round = 0; round < MOST_REFINEMENTS && reception->rough_gains && !report->crc_ok &&
                        refine_gains(decoder, &refined, report);
         round++) {
        const int so_far = report->iterations;
        dsc_decoder_read_channel(decoder, &refined, report);
        dsc_run_passes(decoder, unknown, false, report);
        report->iterations += so_far;
    }
    dsc_restore_float_mode(float_mode);
    dsc_decoder_decisions(decoder, bits);
}

void dsc_decoder_decisions(const dsc_decoder *decoder, uint8_t *bits)
{
    dsc_unpack_bits(decoder->plain, decoder->code->frame_bits, bits);
}

static void give_posterior(const dsc_decoder *decoder, dsc_row *posterior)
{
    const dsc_frame_layout *layout = &decoder->code->layout;
    DSC_KERNELS_FOR(dsc_rows, decoder->isa)
        ->permute(decoder->means, layout->slot_of_plain, layout->plain_whitening,
                  plain_rows(decoder), posterior);
}

void dsc_decoder_decode_beliefs(dsc_decoder *decoder, const dsc_reception *reception,
                                const dsc_row *side, dsc_row *posterior, uint8_t *bits,
                                dsc_report *report)
{
    memcpy(decoder->means, side, plain_rows(decoder) * sizeof *side);
    decode(decoder, reception, bits, report);
    give_posterior(decoder, posterior);
}

void *dsc_decoder_scheme_state(const dsc_decoder *decoder)
{
    return decoder->scheme_state;
}

void dsc_decoder_decode_buffer(dsc_decoder *decoder, const struct dsc_soft_buffer *buffer,
                               const dsc_reception *reception, dsc_expectation expected,
                               uint8_t *bits, dsc_report *report)
{
    decoder->code->scheme->use_soft_buffer(decoder->scheme_state, buffer);
    dsc_decoder_side_values(decoder, reception, decoder->means);
    arrange_side_values(decoder);
    dsc_run_passes(decoder, expected, decoder->aborts_early, report);
    decoder->code->scheme->use_soft_buffer(decoder->scheme_state, NULL);
    dsc_decoder_decisions(decoder, bits);
}

double dsc_decoder_cross_entropy(const dsc_decoder *decoder)
{
    return DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->cross_entropy(decoder->side, decoder->means, decoder->code->layout.slots);
}

void dsc_decoder_give_side(dsc_decoder *decoder, const dsc_row *side, bool first)
{
    memcpy(decoder->means, side, plain_rows(decoder) * sizeof *side);
    arrange_side_values(decoder);
    if (first)
        dsc_start_pass(decoder, false);
}

void dsc_decoder_posterior(dsc_decoder *decoder, dsc_row *posterior)
{
    decoder->code->scheme->posterior_means(decoder->scheme_state, decoder->means);
    give_posterior(decoder, posterior);
}

bool dsc_decoder_step(dsc_decoder *decoder, const dsc_row *side, float correlation, bool first,
                      dsc_row *posterior)
{
    dsc_decoder_give_side(decoder, side, first);
    decoder->code->scheme->iterate(decoder->scheme_state, correlation);
    dsc_decoder_posterior(decoder, posterior);
    return dsc_decisions_pass_crc(decoder);
}

static dsc_status check_side(const dsc_reception *reception, size_t frame_bits)
{
    if (reception->side_bits && reception->side_soft)
        return DSC_FAIL(DSC_INVALID, "give side_bits or side_soft, not both");
    return dsc_check_range("padding", (double)reception->padding, 0, (double)frame_bits);
}

dsc_status dsc_check_reception(const dsc_reception *reception, size_t frame_bits)
{
    if (reception->llrs)
        return DSC_FAIL(DSC_INVALID, "llrs need a decoder from dsc_decoder_create_for_llrs()");
    if (!reception->symbols)
        return DSC_FAIL(DSC_INVALID, "symbols is NULL");
    return check_side(reception, frame_bits);
}

static dsc_status check_llrs(const dsc_reception *reception, size_t frame_bits)
{
    if (!reception->llrs || reception->symbols)
        return DSC_FAIL(DSC_INVALID, "this decoder takes llrs, and no symbols");
    return check_side(reception, frame_bits);
}

static float size_of_llr(float mean)
{
    return fminf(2 * atanhf(fminf(fabsf(mean), 1)), DSC_SUREST_LLR);
}

/* Decoding stops once the CRC passes, when the means still doubt bits that it has shown to be
 * right. The side values are spent by now, so their memory is the scratch. */
static void give_posterior_llrs(dsc_decoder *decoder, bool crc_ok, const uint8_t *bits, float *llrs)
{
    give_posterior(decoder, decoder->side);
    const float *means = (const float *)decoder->side;
    for (size_t i = 0; i < decoder->code->frame_bits; i++) {
        const float size = crc_ok ? DSC_SUREST_LLR : size_of_llr(means[i]);
        llrs[i] = bits[i] ? size : -size;
    }
}

dsc_status dsc_decoder_decode_soft(dsc_decoder *decoder, const dsc_reception *reception,
                                   uint8_t *bits, float *posterior, dsc_report *report)
{
    const size_t frame_bits = decoder->code->frame_bits;
    DSC_TRY(decoder->takes_llrs ? check_llrs(reception, frame_bits)
                                : dsc_check_reception(reception, frame_bits));
    dsc_decoder_side_values(decoder, reception, decoder->means);
    decode(decoder, reception, bits, report);
    if (posterior)
        give_posterior_llrs(decoder, report->crc_ok, bits, posterior);
    report->entropy = dsc_conditional_entropy(decoder, reception, report->crossover);
    return DSC_OK;
}

dsc_status dsc_decoder_decode(dsc_decoder *decoder, const dsc_reception *reception, uint8_t *bits,
                              dsc_report *report)
{
    return dsc_decoder_decode_soft(decoder, reception, bits, NULL, report);
}
