/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/acquisition/preamble_reader.h"

#include "base/fail.h"

#include <string.h>

/* The confirmation threshold: noise passes at one lag and frequency with probability exp(-RARITY).
 * On the same scale, air format 1's preamble at an SNR of -4 dB scores 55. */
#define RARITY 23
#define LONGEST_SPAN (DSC_LONGEST_PREAMBLE + 2 * DSC_PREAMBLE_MARGIN)
/* In symbols: how far noise and echoes may move a chirp's peak. */
#define PEAK_SLACK 1.5
/* Before the frequency search, products are summed over this fraction of a chirp, which loses 0.5
 * dB at the edge of PEAK_SLACK. A preamble gives at most 50 sums, so the zero-padded FFT
 * interpolates fivefold. */
#define PARTS_IN_A_CHIRP 8
#define FFT_SIZE 256
/* Carrier offsets within a band this wide, in cycles per symbol, share one run of the matched
 * filter. That loses 0.1 dB at the band's edge. */
#define BAND 0.1
/* Lags, in half symbols, that are tried first around the expected one. They cover PEAK_SLACK. */
#define LIKELY_LAGS 3 /* to either side */
/* The full search is skipped if the pilots alone confirm one of those lags. They confirm a wrong
 * one with probability exp(-PILOTS_RARITY). */
#define PILOTS_RARITY 10
/* A segment of PULSE_STRETCH symbols with over PULSE_POWER times the chirp's power is blanked as an
 * impulse. Lower values catch weaker impulses, but blank more peaks of the noise. */
#define PULSE_STRETCH 8
#define PULSE_POWER 6

/* The state of synchronising to one preamble. */
typedef struct {
    const dsc_preamble_reader *reader;
    const dsc_preamble_shape *shape;
    const dsc_complex *known;
    size_t samples;
    double removed; /* the carrier offset already removed from the span */
} reading;

typedef struct {
    double power, frequency;
    double start; /* within the span */
} peak;

dsc_status dsc_preamble_reader_init(dsc_preamble_reader *reader, const dsc_burst_patterns *patterns,
                                    const dsc_matched_filter *filter, dsc_pool *pool)
{
    reader->patterns = patterns;
    reader->filter = filter;
    reader->span = DSC_TAKE(pool, dsc_complex, (size_t)LONGEST_SPAN * filter->sps);
    reader->values = DSC_TAKE(pool, dsc_complex, 2 * (size_t)LONGEST_SPAN);
    return dsc_fft_init(&reader->fft, FFT_SIZE, true, pool);
}

static double bin_power(const dsc_preamble_reader *reader, int bin)
{
    return dsc_power(reader->fft.out[(unsigned)bin % FFT_SIZE]);
}

/* The carrier offset, within `range` of `near`, at which `values` best match the chirp and
 * pilots. */
static peak best_frequency(const reading *of, const dsc_complex *values, double near, double range)
{
    const dsc_preamble_reader *reader = of->reader;
    const size_t length = of->shape->length;
    const size_t part = of->shape->chirp / PARTS_IN_A_CHIRP;
    dsc_complex products[DSC_LONGEST_PREAMBLE];
    dsc_multiply_conjugate(values, of->known, length, products);
    dsc_rotate(products, length, 0, of->removed - near);
    memset(reader->fft.in, 0, FFT_SIZE * sizeof *products);
    for (size_t first = 0, i = 0; first < length; first += part, i++)
        reader->fft.in[i] =
            dsc_sum(products + first, length - first < part ? length - first : part);
    dsc_fft_run(&reader->fft);

    const double bins = (double)part * FFT_SIZE;
    const int reach = (int)(range * bins);
    int best = 0;
    double highest = -1;
    for (int bin = -reach; bin <= reach; bin++) {
        if (bin_power(reader, bin) > highest) {
            highest = bin_power(reader, bin);
            best = bin;
        }
    }
    const double between =
        dsc_peak_between(bin_power(reader, best - 1), highest, bin_power(reader, best + 1));
    return (peak){highest, near + (best + between) / bins, 0};
}

static void tune(reading *of, double frequency)
{
    dsc_rotate(of->reader->span, of->samples, 0,
               (of->removed - frequency) / of->reader->filter->sps);
    of->removed = frequency;
}

/* Joint search of timing and frequency. Each lag from the detected peak, in half symbols, implies
 * one carrier offset, so only a narrow range around that is searched. */
static peak search_lags(reading *of, double tuned, int lowest, int highest)
{
    const dsc_preamble_reader *reader = of->reader;
    const int sps = reader->filter->sps;
    const int in_a_band = 2 * (int)(BAND * (double)of->shape->chirp);
    const double per_lag = 1 / (2 * dsc_chirp_shift(of->shape, -1));
    peak best = {0};
    for (int first = lowest; first <= highest; first += in_a_band) {
        const double start = (DSC_PREAMBLE_MARGIN + first / 2.0) * sps;
        const int lags = first + in_a_band <= highest ? in_a_band : highest + 1 - first;
        tune(of, tuned + (first + lags / 2.0) * per_lag);
        for (int half = 0; half < 2; half++)
            dsc_matched_filter_run(reader->filter, reader->span, start + half * sps / 2.0, sps,
                                   of->shape->length + (size_t)lags / 2,
                                   reader->values + half * LONGEST_SPAN);
        for (int lag = 0; lag < lags; lag++) {
            peak found = best_frequency(of, reader->values + lag % 2 * LONGEST_SPAN + lag / 2,
                                        tuned + (first + lag) * per_lag,
                                        PEAK_SLACK / (double)of->shape->chirp);
            found.start = start + lag * sps / 2.0;
            best = found.power > best.power ? found : best;
        }
    }
    return best;
}

/* The correlation with the chirp and pilots for a preamble at sample `start`. Leaves its symbols in
 * `values`. */
static dsc_complex match_at(const reading *of, double start)
{
    const dsc_preamble_reader *reader = of->reader;
    dsc_matched_filter_run(reader->filter, reader->span, start, reader->filter->sps,
                           of->shape->length, reader->values);
    return dsc_correlate(reader->values, of->known, of->shape->length);
}

/* Whether the correlation over `count` symbols from `first` exceeds the threshold that noise passes
 * with probability exp(-rarity). */
static bool stands_out(const reading *of, size_t first, size_t count, double rarity)
{
    const dsc_complex *values = of->reader->values + first;
    const double known = dsc_correlate(of->known + first, of->known + first, count).re;
    return dsc_power(dsc_correlate(values, of->known + first, count)) >
           dsc_correlation_threshold((size_t)lround(known), rarity) * known *
               dsc_mean_power(values, count);
}

/* Removes the carrier offset of `best` from the span, and leaves its symbols in `values`. */
static peak settle_on(reading *of, peak best)
{
    if (best.power > 0) {
        tune(of, best.frequency);
        match_at(of, best.start);
    }
    return best;
}

static peak find_lag(reading *of, double tuned, double likely)
{
    const dsc_preamble_shape *shape = of->shape;
    const int largest = dsc_largest_lag(shape);
    const double lag = round(2 * dsc_chirp_shift(shape, tuned - likely));
    if (fabs(lag) + LIKELY_LAGS <= largest) {
        const peak near =
            settle_on(of, search_lags(of, tuned, (int)lag - LIKELY_LAGS, (int)lag + LIKELY_LAGS));
        if (near.power > 0 &&
            stands_out(of, shape->chirp, shape->length - shape->chirp, PILOTS_RARITY))
            return near;
    }
    return settle_on(of, search_lags(of, tuned, -largest, largest));
}

/* The middle of the chirp is the reference level: an impulse there would have prevented the
 * detection. */
static void blank_pulses(const reading *of)
{
    const size_t sps = (size_t)of->reader->filter->sps;
    const size_t stretch = PULSE_STRETCH * sps;
    dsc_complex *span = of->reader->span;
    const double limit =
        PULSE_POWER * dsc_mean_power(span + (DSC_PREAMBLE_MARGIN + of->shape->chirp / 4) * sps,
                                     of->shape->chirp / 2 * sps);
    for (size_t first = 0; first + stretch <= of->samples; first += stretch)
        if (dsc_mean_power(span + first, stretch) > limit)
            memset(span + first, 0, stretch * sizeof *span);
}

static double refine_timing(const reading *of, double start)
{
    /* In symbols. The three points stay on the correlation's main lobe, which is nearly a
     * parabola. */
    const double step = 0.35 * of->reader->filter->sps;
    double sizes[3];
    for (int i = 0; i < 3; i++)
        sizes[i] = sqrtf(dsc_power(match_at(of, start + (i - 1) * step)));
    return start + step * dsc_peak_between(sizes[0], sizes[1], sizes[2]);
}

static void read_data(const reading *of, size_t known_symbols, dsc_preamble *preamble)
{
    const dsc_complex *values = of->reader->values;
    const size_t length = of->shape->length;
    const dsc_complex gain =
        dsc_scaled(dsc_correlate(values, of->known, length), 1 / (float)known_symbols);
    const double total = dsc_mean_power(values, length);
    /* The floor on the noise limits the SNR to 13 dB, and so a preamble's weight in combining. */
    const float precision = (float)(1 / fmax(total - dsc_power(gain), 0.05 * total));
    preamble->match = dsc_power(gain) / total;
    dsc_preamble_data(of->reader->patterns, preamble->shape, values,
                      dsc_scaled(dsc_conjugate(gain), precision), preamble->data);
}

/* The mean position of the chirp's symbols and the pilots. */
static double centre_of(const dsc_preamble_shape *shape)
{
    const size_t known_symbols = shape->length - shape->data;
    const size_t pilots = known_symbols - shape->chirp;
    return (double)(shape->chirp * shape->chirp + pilots * (shape->chirp + shape->length)) /
           (double)(2 * known_symbols);
}

bool dsc_read_preamble(const dsc_preamble_reader *reader, const dsc_sample_buffer *buffer,
                       const dsc_detection *detection, double likely, dsc_preamble *preamble)
{
    const int sps = reader->filter->sps;
    const dsc_preamble_shape *shape = &reader->patterns->shapes[detection->shape];
    const int64_t first = detection->sample - DSC_PREAMBLE_MARGIN * sps;
    reading of = {reader, shape, reader->patterns->known[detection->shape],
                  (shape->length + 2 * DSC_PREAMBLE_MARGIN) * sps, 0};
    dsc_sample_buffer_fetch(buffer, first, of.samples, reader->span);
    if (detection->tuning.is_mirrored)
        dsc_conjugate_all(reader->span, of.samples);
    blank_pulses(&of);
    const peak best = find_lag(&of, detection->tuning.frequency, likely);
    if (best.power == 0 || !stands_out(&of, 0, shape->length, RARITY))
        return false;

    const double start = refine_timing(&of, best.start);
    match_at(&of, start);
    /* The remaining frequency error lies within the main lobe, so only that is searched. */
    preamble->tuning = (dsc_tuning){
        best_frequency(&of, reader->values, best.frequency, 0.55 / (double)shape->length).frequency,
        detection->tuning.is_mirrored};
    dsc_rotate(reader->values, shape->length, 0, best.frequency - preamble->tuning.frequency);
    preamble->shape = detection->shape;
    preamble->start = (double)first + start;
    preamble->centre = centre_of(shape);
    read_data(&of, shape->length - shape->data, preamble);
    return true;
}
