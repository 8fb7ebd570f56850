/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/demodulator.h"

#include "phy/demodulation/clock_recovery.h"
#include "phy/demodulation/echoes.h"
#include "phy/demodulation/impulse_blanker.h"

/* The residual carrier offset is searched over the larger of two ranges: LARGEST_RESIDUAL cycles
 * per symbol, for the error that fading causes, and LARGEST_TURN cycles over the preamble's length,
 * for that of a short preamble. */
#define LARGEST_RESIDUAL 8e-4
#define LARGEST_TURN 0.15
/* Pilot blocks used for that search, whose cost grows with their square. The smoother tracks the
 * small offset that remains. */
#define BLOCKS_FOR_FREQUENCY 1024

size_t dsc_demodulator_margin(size_t symbols)
{
    return DSC_PULSE_REACH + DSC_EQUALISER_REACH + 3 +
           (size_t)(2 * DSC_LARGEST_DRIFT * (double)symbols);
}

int64_t dsc_demodulator_first_sample(const dsc_demodulator *demodulator, int64_t start)
{
    const size_t margin = dsc_demodulator_margin(demodulator->most_symbols);
    return start - 1 - (int64_t)margin * demodulator->filter->sps - DSC_OFFSET_LEAD;
}

dsc_status dsc_demodulator_init(dsc_demodulator *demodulator, const dsc_burst_patterns *patterns,
                                const dsc_matched_filter *filter, size_t most_symbols,
                                size_t shortest_block, dsc_pool *pool)
{
    const size_t symbols = most_symbols + 2 * dsc_demodulator_margin(most_symbols);
    const size_t most_blocks = most_symbols / shortest_block + 1;
    demodulator->most_symbols = most_symbols;
    demodulator->patterns = patterns;
    demodulator->filter = filter;
    demodulator->span = DSC_TAKE(pool, dsc_complex, symbols * filter->sps);
    demodulator->oversampled = DSC_TAKE(pool, dsc_complex, 2 * symbols);
    demodulator->symbols = DSC_TAKE(pool, dsc_complex, symbols);
    demodulator->known = DSC_TAKE(pool, dsc_complex, symbols);
    demodulator->scratch = DSC_TAKE(pool, dsc_complex, most_blocks);
    demodulator->payload = DSC_TAKE(pool, dsc_complex, symbols);
    demodulator->gains = DSC_TAKE(pool, dsc_complex, symbols);
    demodulator->levels = DSC_TAKE(pool, float, most_blocks);
    demodulator->trust = DSC_TAKE(pool, float, most_blocks);
    dsc_smoother_allocate(&demodulator->smoother, most_blocks, pool);
    return dsc_equaliser_init(&demodulator->equaliser, symbols, pool);
}

static void take_symbols_unequalised(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    for (size_t i = 0; i < burst->pilot_blocks * burst->layout->pilot_block; i++)
        tools->symbols[i] = tools->oversampled[2 * (DSC_EQUALISER_REACH + i)];
}

/* Sets `oversampled` and `symbols` by the burst's clock and residual frequency. */
static void filter_burst(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const double half = tools->filter->sps * (1 + burst->drift) / 2;
    const size_t oversampled =
        2 * (burst->pilot_blocks * burst->layout->pilot_block + 2 * DSC_EQUALISER_REACH);
    dsc_matched_filter_run(tools->filter, tools->span,
                           burst->start - 2 * DSC_EQUALISER_REACH * half, half, oversampled,
                           tools->oversampled);
    if (burst->residual != 0)
        dsc_rotate(tools->oversampled, oversampled, 0, -burst->residual / 2);
    take_symbols_unequalised(burst);
}

/* Fetches the burst, removes its carrier offset, estimates its clock offset and runs the matched
 * filter. Returns the sample number at which `span` begins. */
static int64_t recover_clock(dsc_burst_in_hand *burst, const dsc_sample_buffer *buffer,
                             const dsc_placed_burst *found)
{
    const dsc_demodulator *tools = burst->tools;
    const int sps = tools->filter->sps;
    const size_t symbols = burst->pilot_blocks * found->layout.pilot_block;
    const size_t margin = dsc_demodulator_margin(found->layout.symbols);
    const int64_t first = (int64_t)floor(found->start) - (int64_t)margin * sps;
    const size_t span = (symbols + 2 * margin) * sps;
    dsc_sample_buffer_fetch(buffer, first, span, tools->span);
    if (found->tuning.is_mirrored)
        dsc_conjugate_all(tools->span, span);
    dsc_rotate(tools->span, span, 0, -found->tuning.frequency / sps);

    burst->start = found->start - (double)first;
    burst->drift =
        dsc_estimate_drift(tools->filter, tools->span, burst->start, symbols, tools->scratch);
    burst->start -= burst->drift * sps * found->anchor;
    filter_burst(burst);
    return first;
}

static void remove_residual_frequency(dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    dsc_measure_blocks(burst);
    const size_t pilot_blocks =
        burst->pilot_blocks < BLOCKS_FOR_FREQUENCY ? burst->pilot_blocks : BLOCKS_FOR_FREQUENCY;
    const double length = (double)burst->layout->pilot_block;
    const double range = fmax(LARGEST_RESIDUAL, LARGEST_TURN / (double)burst->layout->preamble);
    burst->residual =
        dsc_strongest_tone(tools->smoother.sums, pilot_blocks, range * length, 0, tools->scratch) /
        length;
    dsc_rotate(tools->oversampled,
               2 * (burst->pilot_blocks * burst->layout->pilot_block + 2 * DSC_EQUALISER_REACH), 0,
               -burst->residual / 2);
    take_symbols_unequalised(burst);
}

/* Applies the impulse blanker to the payload. Returns the share of symbols in which impulses at
 * least doubled the noise. */
static double weigh_payload(const dsc_burst_in_hand *burst, const dsc_impulse_blanker *blanker,
                            size_t count)
{
    const dsc_demodulator *tools = burst->tools;
    const size_t in_a_block = burst->layout->pilot_block - 1;
    size_t struck = 0;
    for (size_t first = 0, index = 0; first < count; first += in_a_block, index++) {
        const size_t pilot_block = dsc_payload_block(burst->layout, index);
        float factors[DSC_LONGEST_PILOT_BLOCK];
        if (!dsc_weigh_symbols(blanker, pilot_block, tools->smoother.sums[pilot_block],
                               burst->noise_power, factors))
            continue;
        for (size_t i = 0; i < in_a_block && first + i < count; i++) {
            const float factor = factors[dsc_position_in_block(burst->layout, i)];
            tools->payload[first + i] = dsc_scaled(tools->payload[first + i], factor);
            tools->gains[first + i].re *= factor;
            struck += 2 * factor * factor < 1;
        }
    }
    return (double)struck / fmax((double)count, 1);
}

/* Drops the pilots, descrambles, and derotates each symbol so that its gain is real. Returns the
 * number of symbols. */
static size_t extract_payload(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const float scale = (float)(1 / sqrt(dsc_mean_gain_power(burst)));
    const size_t pilot_blocks = dsc_payload_blocks(burst);
    const size_t length = burst->layout->pilot_block;
    for (size_t index = 0; index < pilot_blocks; index++) {
        const size_t pilot_block = dsc_payload_block(burst->layout, index);
        const dsc_complex *scrambler = dsc_block_scrambler(tools->patterns, index * length);
        dsc_complex gains[DSC_LONGEST_PILOT_BLOCK];
        dsc_smoother_gains(&tools->smoother, burst->pilot_blocks, pilot_block, length, gains);
        for (size_t i = 0, out = index * (length - 1); i < length - 1; i++, out++) {
            const size_t place = dsc_position_in_block(burst->layout, i);
            const float size = sqrtf(dsc_power(gains[place])) + 1e-20F;
            const dsc_complex undo = dsc_conjugate(dsc_times(gains[place], scrambler[place]));
            tools->payload[out] = dsc_scaled(
                dsc_times(tools->symbols[pilot_block * length + place], undo), scale / size);
            tools->gains[out] = (dsc_complex){scale * size, 0};
        }
    }
    const size_t held = pilot_blocks * (length - 1);
    return held < burst->layout->payload_symbols ? held : burst->layout->payload_symbols;
}

static void add_figures(dsc_path_figures *all, const dsc_path_figures *more)
{
    all->bursts++;
    all->symbols += more->symbols;
    const double weight = (double)more->symbols / (double)all->symbols;
    all->snr_db += weight * (more->snr_db - all->snr_db);
    all->carrier_offset += weight * (more->carrier_offset - all->carrier_offset);
    all->clock_ppm += weight * (more->clock_ppm - all->clock_ppm);
    all->echoes += weight * (more->echoes - all->echoes);
    all->interfered += weight * (more->interfered - all->interfered);
    all->mirrored += weight * (more->mirrored - all->mirrored);
    all->with_tones += weight * (more->with_tones - all->with_tones);
}

static double in_decibels(double gain_power, double noise_power)
{
    return 10 * log10(fmin(fmax(gain_power / noise_power, 1e-10), 1e10));
}

static dsc_header_snr header_snr_of(const dsc_burst_in_hand *burst)
{
    float weakest = INFINITY;
    for (size_t pilot_block = 0; pilot_block < burst->pilot_blocks; pilot_block++) {
        const float power = dsc_power(burst->tools->smoother.sums[pilot_block]);
        weakest = power < weakest ? power : weakest;
    }
    return (dsc_header_snr){in_decibels(dsc_mean_gain_power(burst), burst->noise_power),
                            in_decibels(weakest, burst->noise_power)};
}

dsc_header_snr dsc_demodulate(dsc_demodulator *demodulator, const dsc_sample_buffer *buffer,
                              const dsc_placed_burst *found, size_t pilot_blocks,
                              dsc_received_burst *received)
{
    const dsc_burst_layout *layout = &found->layout;
    const bool has_both = layout->preambles == 2 &&
                          layout->second_preamble + dsc_preamble_blocks(layout) <= pilot_blocks;
    dsc_burst_in_hand burst = {.tools = demodulator,
                               .layout = layout,
                               .pilot_blocks = pilot_blocks,
                               .preambles = has_both ? 2 : 1};
    const dsc_impulse_blanker blanker = {demodulator->symbols, pilot_blocks, layout->pilot_block,
                                         demodulator->levels, demodulator->trust};
    const int64_t first = recover_clock(&burst, buffer, found);
    dsc_doubt_loud_blocks(&blanker, (size_t)fmin(found->anchor / (double)layout->pilot_block,
                                                 (double)pilot_blocks - 1));
    remove_residual_frequency(&burst);
    dsc_track_gains(&burst);
    if (dsc_refine_clock(&burst)) {
        filter_burst(&burst);
        dsc_track_gains(&burst);
    }
    const dsc_header_snr header_snr = header_snr_of(&burst);
    const double echoes = dsc_remove_echoes(&burst);
    if (dsc_find_struck_blocks(&blanker, demodulator->smoother.sums, burst.noise_power))
        dsc_track_gains(&burst);

    *received = (dsc_received_burst){
        .symbols = demodulator->payload,
        .gains = demodulator->gains,
        .count = extract_payload(&burst),
        .start = ((double)first + burst.start) * buffer->sample_step,
        .carrier_offset = found->tuning.frequency + burst.residual,
        .clock_ppm = 1e6 * burst.drift,
        .snr_db = in_decibels(dsc_mean_gain_power(&burst), burst.whole_noise_power)};
    const double struck = weigh_payload(&burst, &blanker, received->count);
    add_figures(&demodulator->figures,
                &(dsc_path_figures){1, pilot_blocks * layout->pilot_block, received->snr_db,
                                    received->carrier_offset, received->clock_ppm, echoes, struck,
                                    found->tuning.is_mirrored, buffer->canceller.count > 0, 0, 0});
    return header_snr;
}
