/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/acquisition/chirp_detector.h"

#include "base/fail.h"
#include "phy/pulse.h"

#include <stdlib.h>
#include <string.h>

/* The detection threshold: noise passes at one lag with probability exp(-RARITY). On the same
 * scale, a chirp of 126 symbols at an SNR of -4 dB scores 36. It can be low because
 * dsc_read_preamble() rejects false alarms. */
#define RARITY 12
/* Peaks this close, in symbols, are one chirp and its echoes. */
#define SAME_CHIRP 12
/* A floor on the power, relative to the block's, so that the FFT's rounding errors in a silent span
 * are not detected. */
#define SILENCE 1e-9
/* A correlator is not retuned for a change below this, in cycles per symbol, which loses at most
 * 0.2 dB. */
#define NEARLY_TUNED 0.02

/* The spectrum of `symbols` after pulse shaping, at the given carrier offset and inversion. */
static void design_response(const dsc_chirp_detector *detector, const dsc_complex *symbols,
                            size_t count, dsc_tuning tuning, dsc_complex *response)
{
    dsc_complex *shape = detector->forward.in;
    memset(shape, 0, detector->size * sizeof *shape);
    for (size_t i = 0; i < 2 * DSC_PULSE_REACH * detector->sps; i++) {
        const double tap = dsc_pulse((double)i / (double)detector->sps - DSC_PULSE_REACH) /
                           (double)(detector->sps * detector->size);
        for (size_t n = 0, at = i; n < count; n++, at += detector->sps)
            shape[at] = dsc_plus(shape[at], dsc_scaled(symbols[n], (float)tap));
    }
    dsc_rotate(shape, detector->size, 0, tuning.frequency / (double)detector->sps);
    if (tuning.is_mirrored)
        dsc_conjugate_all(shape, detector->size);
    dsc_fft_run(&detector->forward);
    memcpy(response, detector->forward.out, detector->size * sizeof *response);
}

static size_t chirp_of(const dsc_chirp_detector *detector, const dsc_correlator *correlator)
{
    return detector->patterns->shapes[correlator->shape].chirp;
}

static void tune(const dsc_chirp_detector *detector, dsc_correlator *correlator, dsc_tuning tuning)
{
    correlator->tuning = tuning;
    design_response(detector, detector->patterns->known[correlator->shape],
                    chirp_of(detector, correlator), tuning, correlator->response);
}

dsc_status dsc_chirp_detector_init(dsc_chirp_detector *detector, int sps,
                                   const dsc_burst_patterns *patterns, int64_t first,
                                   dsc_pool *pool)
{
    detector->patterns = patterns;
    detector->sps = (size_t)sps;
    detector->size = DSC_DETECTOR_BLOCK * detector->sps;
    detector->powers = DSC_TAKE(pool, float, detector->size);
    detector->energy_before = DSC_TAKE(pool, double, detector->size + 1);
    detector->pulse_response = DSC_TAKE(pool, dsc_complex, detector->size);
    detector->thresholds = DSC_TAKE(pool, float, detector->size);
    detector->count = patterns->count + (patterns->shapes[0].chirp != patterns->shapes[1].chirp);
    for (size_t i = 0; i < detector->count; i++)
        detector->correlators[i] =
            (dsc_correlator){.shape = (int)(i % patterns->count),
                             .response = DSC_TAKE(pool, dsc_complex, detector->size),
                             .searched = first};
    DSC_TRY(dsc_fft_init(&detector->forward, detector->size, true, pool));
    DSC_TRY(dsc_fft_init(&detector->backward, detector->size, false, pool));

    for (size_t i = 0; i < detector->count; i++)
        tune(detector, &detector->correlators[i], (dsc_tuning){0, i == patterns->count});
    design_response(detector, &(dsc_complex){1, 0}, 1, (dsc_tuning){0}, detector->pulse_response);
    return DSC_OK;
}

void dsc_detector_tune(dsc_chirp_detector *detector, dsc_tuning tuning)
{
    const dsc_tuning present = detector->correlators[1].tuning;
    if (present.is_mirrored == tuning.is_mirrored &&
        fabs(present.frequency - tuning.frequency) < NEARLY_TUNED)
        return;
    for (size_t i = 1; i < detector->patterns->count; i++)
        tune(detector, &detector->correlators[i], tuning);
}

void dsc_chirp_detector_release(const dsc_chirp_detector *detector)
{
    dsc_fft_release(&detector->forward);
    dsc_fft_release(&detector->backward);
}

int64_t dsc_detector_position(const dsc_chirp_detector *detector)
{
    int64_t position = INT64_MAX;
    for (size_t i = 0; i < detector->count; i++)
        if (detector->correlators[i].searched < position)
            position = detector->correlators[i].searched;
    return position;
}

static void correlate(const dsc_chirp_detector *detector, const dsc_complex *response)
{
    dsc_multiply_conjugate(detector->forward.out, response, detector->size, detector->backward.in);
    dsc_fft_run(&detector->backward);
    dsc_powers(detector->backward.out, detector->size, detector->powers);
}

static void measure_energy(const dsc_chirp_detector *detector)
{
    correlate(detector, detector->pulse_response);
    double energy = 0;
    for (size_t i = 0; i < detector->size; i++)
        detector->energy_before[i + 1] = energy += SILENCE + detector->powers[i];
}

/* Adds a detection. Of peaks that belong to one chirp, it keeps the strongest. */
static void note(dsc_detections *detections, dsc_detection found, int64_t same_chirp)
{
    for (dsc_detection *other = detections->list; other < detections->list + detections->count;
         other++) {
        if (other->shape == found.shape && other->tuning.is_mirrored == found.tuning.is_mirrored &&
            found.sample - other->sample <= same_chirp) {
            *other = found.strength > other->strength ? found : *other;
            return;
        }
    }
    if (detections->count < DSC_MOST_DETECTIONS)
        detections->list[detections->count++] = found;
}

/* Returns whether any sample exceeds its threshold. Most blocks have no peak, and this loop, unlike
 * the one that collects peaks, is vectorised. */
static bool set_thresholds(const dsc_chirp_detector *detector, size_t chirp, size_t from, size_t to)
{
    const double factor = dsc_correlation_threshold(chirp, RARITY) / (double)detector->sps;
    const double *before = detector->energy_before;
    const double *after = before + chirp * detector->sps;
    const float *powers = detector->powers;
    float *thresholds = detector->thresholds;
    int is_passed = 0;
    for (size_t i = from; i < to; i++) {
        thresholds[i] = (float)(factor * (after[i] - before[i]));
        is_passed |= powers[i] > thresholds[i];
    }
    return is_passed;
}

/* Adds the peaks before sample `end`, in the block that begins at sample `first`. */
static void find_peaks(const dsc_chirp_detector *detector, const dsc_correlator *correlator,
                       int64_t first, int64_t end, dsc_detections *detections)
{
    const size_t from = (size_t)(correlator->searched - first);
    const size_t to = (size_t)(end - first);
    correlate(detector, correlator->response);
    if (!set_thresholds(detector, chirp_of(detector, correlator), from, to))
        return;
    for (size_t i = from; i < to; i++) {
        if (detector->powers[i] > detector->thresholds[i]) {
            const dsc_detection found = {correlator->shape, correlator->tuning,
                                         first + (int64_t)(i + DSC_PULSE_REACH * detector->sps),
                                         detector->powers[i] / detector->thresholds[i], 0};
            note(detections, found, (int64_t)(SAME_CHIRP * detector->sps));
        }
    }
}

static int by_time(const void *a, const void *b)
{
    const dsc_detection *first = a;
    const dsc_detection *second = b;
    return first->sample != second->sample ? (int)(first->sample - second->sample)
                                           : first->shape - second->shape;
}

void dsc_detect_chirps(dsc_chirp_detector *detector, const dsc_sample_buffer *buffer, int64_t end,
                       dsc_detections *detections)
{
    const int64_t first = dsc_detector_position(detector);
    const int64_t block_end = first + (int64_t)detector->size;
    const bool is_silent =
        !dsc_sample_buffer_fetch(buffer, first, detector->size, detector->forward.in);
    if (!is_silent) {
        dsc_fft_run(&detector->forward);
        measure_energy(detector);
    }
    for (size_t i = 0; i < detector->count; i++) {
        dsc_correlator *correlator = &detector->correlators[i];
        const size_t span = (chirp_of(detector, correlator) + 2 * DSC_PULSE_REACH) * detector->sps;
        const int64_t reached = (end < block_end ? end : block_end) - (int64_t)span;
        if (reached <= correlator->searched)
            continue;
        if (!is_silent)
            find_peaks(detector, correlator, first, reached, detections);
        correlator->searched = reached;
    }
    qsort(detections->list, detections->count, sizeof *detections->list, by_time);
}
