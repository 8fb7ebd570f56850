/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/stream/tone_canceller.h"

#include <gnuradio/dsc/core/burst.h>

#include "base/row.h"

/* Symbols in each FFT. Examining one block in four costs little, and finds a tone within 4 ms at
 * 500,000 symbols per second. */
#define BLOCK 512
#define BLOCK_SPACING (4 * BLOCK)
/* Symbols averaged into each measurement of a tone. Fewer track a less stable tone, but cost more
 * time in the smoother. */
#define SEGMENT 16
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

dsc_status dsc_tone_canceller_init(dsc_tone_canceller *canceller, int sps, size_t longest_span,
                                   dsc_pool *pool)
{
    canceller->sps = (size_t)sps;
    canceller->size = BLOCK * canceller->sps;
    canceller->window = DSC_TAKE(pool, float, canceller->size);
    canceller->powers = DSC_TAKE(pool, float, canceller->size);
    canceller->prominence = DSC_TAKE(pool, float, canceller->size);
    canceller->power_before =
        DSC_TAKE(pool, double, canceller->size + 2 * (LOBE + SURROUNDINGS) + 1);
    dsc_smoother_allocate(&canceller->smoother, longest_span / (SEGMENT * canceller->sps) + 1,
                          pool);
    if (canceller->window)
        dsc_hann_window(canceller->window, canceller->size);
    return dsc_fft_init(&canceller->fft, canceller->size, true, pool);
}

static float power_below(const dsc_tone_canceller *canceller, size_t bin)
{
    return canceller->powers[(bin > 0 ? bin : canceller->size) - 1];
}

static float power_above(const dsc_tone_canceller *canceller, size_t bin)
{
    return canceller->powers[bin + 1 < canceller->size ? bin + 1 : 0];
}

static void measure_prominence(const dsc_tone_canceller *canceller, float weight)
{
    const size_t reach = LOBE + SURROUNDINGS;
    double *before = canceller->power_before;
    for (size_t i = 0, bin = canceller->size - reach; i < canceller->size + 2 * reach; i++) {
        before[i + 1] = before[i] + canceller->powers[bin];
        bin = bin + 1 < canceller->size ? bin + 1 : 0;
    }
    for (size_t bin = 0; bin < canceller->size; bin++) {
        const double below = before[bin + SURROUNDINGS] - before[bin];
        const double above = before[bin + 2 * reach + 1] - before[bin + reach + LOBE + 1];
        /* Greatest-of CFAR, so that a signal's band edge is not taken for a tone. The floor is 60
         * dB down. */
        const float level = (float)((below > above ? below : above) / SURROUNDINGS) + 1e-3F;
        const float ratio = canceller->powers[bin] / level;
        canceller->prominence[bin] +=
            weight * ((ratio < HIGHEST_PROMINENCE ? ratio : HIGHEST_PROMINENCE) -
                      canceller->prominence[bin]);
    }
}

/* Updates the tone within one bin of this frequency, or else takes a free entry, or else replaces
 * the tone least recently detected. */
static void remember(dsc_tone_canceller *canceller, double frequency)
{
    dsc_tone *place = canceller->list;
    for (dsc_tone *tone = canceller->list; tone < canceller->list + canceller->count; tone++) {
        if (fabs(remainder(tone->frequency - frequency, 1)) * (double)canceller->size < 1) {
            *tone = (dsc_tone){frequency, canceller->next};
            return;
        }
        place = tone->seen < place->seen ? tone : place;
    }
    if (canceller->count < DSC_MOST_TONES)
        place = &canceller->list[canceller->count++];
    *place = (dsc_tone){frequency, canceller->next};
}

static void find_tones(dsc_tone_canceller *canceller, float threshold)
{
    float stronger = INFINITY;
    for (int found = 0; found < DSC_MOST_TONES; found++) {
        size_t best = 0;
        float highest = 0;
        for (size_t bin = 0; bin < canceller->size; bin++) {
            const float power = canceller->powers[bin];
            if (canceller->prominence[bin] > threshold && power > highest && power < stronger &&
                power > power_below(canceller, bin) && power >= power_above(canceller, bin)) {
                highest = power;
                best = bin;
            }
        }
        if (highest == 0)
            return;
        const double between =
            dsc_peak_between(logf(power_below(canceller, best) + 1e-9F), logf(highest),
                             logf(power_above(canceller, best) + 1e-9F));
        remember(canceller, ((double)best + between) / (double)canceller->size);
        stronger = highest;
    }
}

static void forget_old_tones(dsc_tone_canceller *canceller)
{
    size_t kept = 0;
    for (size_t i = 0; i < canceller->count; i++)
        if (canceller->next - canceller->list[i].seen < MEMORY * (int64_t)canceller->sps)
            canceller->list[kept++] = canceller->list[i];
    canceller->count = kept;
}

void dsc_examine_block(dsc_tone_canceller *canceller, bool is_silent)
{
    if (!is_silent) {
        canceller->blocks += canceller->blocks < AVERAGED_BLOCKS;
        const float weight = 1.0F / (float)canceller->blocks;
        dsc_periodogram(&canceller->fft, canceller->window, canceller->size, canceller->powers);
        measure_prominence(canceller, weight);
        find_tones(canceller, THRESHOLD(weight));
    }
    forget_old_tones(canceller);
    canceller->next += BLOCK_SPACING * (int64_t)canceller->sps;
}

/* Measures a tone that has been shifted to zero frequency, in segments of SEGMENT symbols. Each is
 * weighted by its inverse variance, and zeros that stand for lost samples are ignored. */
static void measure_segments(const dsc_tone_canceller *canceller, const dsc_complex *span,
                             size_t count)
{
    const size_t segment = SEGMENT * canceller->sps;
    for (size_t first = 0, i = 0; first < count; first += segment, i++) {
        const size_t length = count - first < segment ? count - first : segment;
        const dsc_complex mean = dsc_scaled(dsc_sum(span + first, length), 1 / (float)length);
        const double power = dsc_mean_power(span + first, length);
        const double variance = fmax(power - dsc_power(mean), LEAST_VARIANCE * power);
        /* A signal gives only one independent value for each symbol. */
        const bool counts = power > 0 && 2 * length >= segment;
        const float weight =
            counts ? (float)((double)length / (double)canceller->sps / variance) : 0;
        canceller->smoother.weights[i] = weight;
        canceller->smoother.sums[i] = dsc_scaled(mean, weight);
    }
}

static void cancel(const dsc_tone_canceller *canceller, double frequency, dsc_complex *span,
                   size_t count)
{
    const size_t segment = SEGMENT * canceller->sps;
    const size_t segments = dsc_divide_up(count, segment);
    dsc_rotate(span, count, 0, -frequency);
    measure_segments(canceller, span, count);
    const bool is_there = dsc_smooth(&canceller->smoother, segments, 1).evidence > 0;
    for (size_t first = 0; is_there && first < count; first += segment) {
        dsc_complex tone[SEGMENT * DSC_MAX_SPS];
        dsc_smoother_gains(&canceller->smoother, segments, first / segment, segment, tone);
        for (size_t i = 0; i < segment && first + i < count; i++)
            span[first + i] = dsc_minus(span[first + i], tone[i]);
    }
    dsc_rotate(span, count, 0, frequency);
}

void dsc_cancel_tones(const dsc_tone_canceller *canceller, dsc_complex *span, size_t count)
{
    for (size_t i = 0; i < canceller->count; i++)
        cancel(canceller, canceller->list[i].frequency, span, count);
}
