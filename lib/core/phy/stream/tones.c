/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/stream/tones.h"

#include <gnuradio/dsc/core/burst.h>

#include "base/row.h"

/* Symbols in each FFT. Examining one block in four costs little, and finds a tone within 4 ms at
 * 500,000 symbols per second. */
#define BLOCK 512
#define BLOCK_SPACING (4 * BLOCK)
/* Symbols averaged into each measurement of a tone. Fewer track a less stable tone, but cost more
 * time in the smoother. */
#define CELL 16
/* Symbols for which a tone is kept after its last detection: more than the longest burst waits to
 * be demodulated. */
#define MEMORY (1 << 21)

/* In bins. A Hann window spreads a tone over LOBE to either side, so those are guard bins, and the
 * next SURROUNDINGS give the reference level. */
#define LOBE 3
#define SURROUNDINGS 32
/* A bin's prominence is its power over the reference level, averaged over up to AVERAGED_BLOCKS.
 * The threshold falls as the average grows (weight = 1 / blocks), and stays above the noise. It
 * detects a tone 11 dB below the signal in the first block, and 20 dB below in the end. */
#define AVERAGED_BLOCKS 16
#define THRESHOLD(weight) (2.5F + 25 * (weight))
/* A cap on each block's ratio, so that one strong block does not dominate the average for long. */
#define HIGHEST_PROMINENCE 100.0F
/* A floor on a variance, as a share of the power: single precision cannot resolve less. */
#define LEAST_VARIANCE 1e-6

dsc_status dsc_tones_init(dsc_tones *tones, int sps, size_t longest_span, dsc_pool *pool)
{
    tones->sps = (size_t)sps;
    tones->size = BLOCK * tones->sps;
    tones->window = DSC_TAKE(pool, float, tones->size);
    tones->powers = DSC_TAKE(pool, float, tones->size);
    tones->prominence = DSC_TAKE(pool, float, tones->size);
    tones->power_before = DSC_TAKE(pool, double, tones->size + 2 * (LOBE + SURROUNDINGS) + 1);
    dsc_smoother_allocate(&tones->smoother, longest_span / (CELL * tones->sps) + 1, pool);
    if (tones->window)
        dsc_hann_window(tones->window, tones->size);
    return dsc_fft_init(&tones->fft, tones->size, true, pool);
}

static float power_below(const dsc_tones *tones, size_t bin)
{
    return tones->powers[(bin > 0 ? bin : tones->size) - 1];
}

static float power_above(const dsc_tones *tones, size_t bin)
{
    return tones->powers[bin + 1 < tones->size ? bin + 1 : 0];
}

static void measure_prominence(const dsc_tones *tones, float weight)
{
    const size_t reach = LOBE + SURROUNDINGS;
    double *before = tones->power_before;
    for (size_t i = 0, bin = tones->size - reach; i < tones->size + 2 * reach; i++) {
        before[i + 1] = before[i] + tones->powers[bin];
        bin = bin + 1 < tones->size ? bin + 1 : 0;
    }
    for (size_t bin = 0; bin < tones->size; bin++) {
        const double below = before[bin + SURROUNDINGS] - before[bin];
        const double above = before[bin + 2 * reach + 1] - before[bin + reach + LOBE + 1];
        /* Greatest-of CFAR, so that a signal's band edge is not taken for a tone. The floor is 60
         * dB down. */
        const float level = (float)((below > above ? below : above) / SURROUNDINGS) + 1e-3F;
        const float ratio = tones->powers[bin] / level;
        tones->prominence[bin] +=
            weight *
            ((ratio < HIGHEST_PROMINENCE ? ratio : HIGHEST_PROMINENCE) - tones->prominence[bin]);
    }
}

/* Updates the tone within one bin of this frequency, or else takes a free entry, or else replaces
 * the tone least recently detected. */
static void remember(dsc_tones *tones, double frequency)
{
    dsc_tone *place = tones->list;
    for (dsc_tone *tone = tones->list; tone < tones->list + tones->count; tone++) {
        if (fabs(remainder(tone->frequency - frequency, 1)) * (double)tones->size < 1) {
            *tone = (dsc_tone){frequency, tones->next};
            return;
        }
        place = tone->seen < place->seen ? tone : place;
    }
    if (tones->count < DSC_MOST_TONES)
        place = &tones->list[tones->count++];
    *place = (dsc_tone){frequency, tones->next};
}

static void find_tones(dsc_tones *tones, float threshold)
{
    float stronger = INFINITY;
    for (int found = 0; found < DSC_MOST_TONES; found++) {
        size_t best = 0;
        float highest = 0;
        for (size_t bin = 0; bin < tones->size; bin++) {
            const float power = tones->powers[bin];
            if (tones->prominence[bin] > threshold && power > highest && power < stronger &&
                power > power_below(tones, bin) && power >= power_above(tones, bin)) {
                highest = power;
                best = bin;
            }
        }
        if (highest == 0)
            return;
        const double between =
            dsc_peak_between(logf(power_below(tones, best) + 1e-9F), logf(highest),
                             logf(power_above(tones, best) + 1e-9F));
        remember(tones, ((double)best + between) / (double)tones->size);
        stronger = highest;
    }
}

static void forget_old_tones(dsc_tones *tones)
{
    size_t kept = 0;
    for (size_t i = 0; i < tones->count; i++)
        if (tones->next - tones->list[i].seen < MEMORY * (int64_t)tones->sps)
            tones->list[kept++] = tones->list[i];
    tones->count = kept;
}

void dsc_examine_block(dsc_tones *tones, bool is_silent)
{
    if (!is_silent) {
        tones->blocks += tones->blocks < AVERAGED_BLOCKS;
        const float weight = 1.0F / (float)tones->blocks;
        dsc_periodogram(&tones->fft, tones->window, tones->size, tones->powers);
        measure_prominence(tones, weight);
        find_tones(tones, THRESHOLD(weight));
    }
    forget_old_tones(tones);
    tones->next += BLOCK_SPACING * (int64_t)tones->sps;
}

/* Measures a tone that has been shifted to zero frequency, in segments of CELL symbols. Each is
 * weighted by its inverse variance, and zeros that stand for lost samples are ignored. */
static void measure_cells(const dsc_tones *tones, const dsc_complex *span, size_t count)
{
    const size_t cell = CELL * tones->sps;
    for (size_t first = 0, i = 0; first < count; first += cell, i++) {
        const size_t length = count - first < cell ? count - first : cell;
        const dsc_complex mean = dsc_scaled(dsc_sum(span + first, length), 1 / (float)length);
        const double power = dsc_mean_power(span + first, length);
        const double variance = fmax(power - dsc_power(mean), LEAST_VARIANCE * power);
        /* A signal gives only one independent value for each symbol. */
        const bool counts = power > 0 && 2 * length >= cell;
        const float weight = counts ? (float)((double)length / (double)tones->sps / variance) : 0;
        tones->smoother.weights[i] = weight;
        tones->smoother.sums[i] = dsc_scaled(mean, weight);
    }
}

static void cancel(const dsc_tones *tones, double frequency, dsc_complex *span, size_t count)
{
    const size_t cell = CELL * tones->sps;
    const size_t cells = dsc_divide_up(count, cell);
    dsc_rotate(span, count, 0, -frequency);
    measure_cells(tones, span, count);
    const bool is_there = dsc_smooth(&tones->smoother, cells, 1) > 0;
    for (size_t first = 0; is_there && first < count; first += cell) {
        dsc_complex tone[CELL * DSC_MAX_SPS];
        dsc_smoother_gains(&tones->smoother, cells, first / cell, cell, tone);
        for (size_t i = 0; i < cell && first + i < count; i++)
            span[first + i] = dsc_minus(span[first + i], tone[i]);
    }
    dsc_rotate(span, count, 0, frequency);
}

void dsc_cancel_tones(const dsc_tones *tones, dsc_complex *span, size_t count)
{
    for (size_t i = 0; i < tones->count; i++)
        cancel(tones, tones->list[i].frequency, span, count);
}
