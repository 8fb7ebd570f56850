#include "burst/chirp_detector.h"

#include "base/fail.h"
#include "burst/pulse.h"

#include <stdlib.h>
#include <string.h>

/* Noise passes with probability exp(-RARITY). A chirp of 126 symbols at -4 dB reaches 36. */
#define RARITY 12
/* Peaks this close, in symbols, are one chirp and its echoes. */
#define SAME_CHIRP 12
/* A span whose power is this far below its block's holds only the transform's rounding. */
#define SILENCE 1e-9

static void design_response(const dsc_chirp_detector *detector, const dsc_complex *symbols,
                            size_t count, dsc_complex *response)
{
    dsc_complex *shape = detector->forward.in;
    memset(shape, 0, detector->size * sizeof *shape);
    for (size_t i = 0; i < 2 * DSC_PULSE_REACH * detector->sps; i++) {
        const double tap = dsc_pulse((double)i / (double)detector->sps - DSC_PULSE_REACH) /
                           (double)(detector->sps * detector->size);
        for (size_t n = 0, at = i; n < count; n++, at += detector->sps)
            shape[at] = dsc_plus(shape[at], dsc_scaled(symbols[n], (float)tap));
    }
    dsc_fft_run(&detector->forward);
    for (size_t i = 0; i < detector->size; i++)
        response[i] = dsc_conjugate(detector->forward.out[i]);
}

/* The samples that a chirp's pulses cover. */
static size_t span_of(const dsc_chirp_detector *detector, size_t shape)
{
    return (detector->patterns->shapes[shape].chirp + 2 * DSC_PULSE_REACH) * detector->sps;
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
    for (size_t shape = 0; shape < patterns->count; shape++)
        detector->responses[shape] = DSC_TAKE(pool, dsc_complex, detector->size);
    DSC_TRY(dsc_fft_init(&detector->forward, detector->size, true, pool));
    DSC_TRY(dsc_fft_init(&detector->backward, detector->size, false, pool));

    for (size_t shape = 0; shape < patterns->count; shape++) {
        design_response(detector, patterns->known[shape], patterns->shapes[shape].chirp,
                        detector->responses[shape]);
        detector->searched[shape] = first;
    }
    design_response(detector, &(dsc_complex){1, 0}, 1, detector->pulse_response);
    return DSC_OK;
}

void dsc_chirp_detector_release(const dsc_chirp_detector *detector)
{
    dsc_fft_release(&detector->forward);
    dsc_fft_release(&detector->backward);
}

int64_t dsc_detector_position(const dsc_chirp_detector *detector)
{
    int64_t position = INT64_MAX;
    for (size_t shape = 0; shape < detector->patterns->count; shape++)
        position = detector->searched[shape] < position ? detector->searched[shape] : position;
    return position;
}

static void correlate(const dsc_chirp_detector *detector, const dsc_complex *response)
{
    dsc_multiply(detector->forward.out, response, detector->size, detector->backward.in);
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

static void note(dsc_sightings *sightings, dsc_sighting found, int64_t same_chirp)
{
    for (dsc_sighting *other = sightings->list; other < sightings->list + sightings->count;
         other++) {
        if (other->shape == found.shape && found.sample - other->sample <= same_chirp) {
            *other = found.strength > other->strength ? found : *other;
            return;
        }
    }
    if (sightings->count < DSC_MOST_SIGHTINGS)
        sightings->list[sightings->count++] = found;
}

/* Between two places of the block that begins at sample `first`. */
static void find_peaks(const dsc_chirp_detector *detector, size_t shape, int64_t first, size_t from,
                       size_t to, dsc_sightings *sightings)
{
    const size_t chirp = detector->patterns->shapes[shape].chirp;
    const double factor = dsc_correlation_threshold(chirp, RARITY) / (double)detector->sps;
    const double *before = detector->energy_before;
    const double *after = before + chirp * detector->sps;
    correlate(detector, detector->responses[shape]);
    for (size_t i = from; i < to; i++) {
        const double threshold = factor * (after[i] - before[i]);
        if (detector->powers[i] > threshold) {
            const dsc_sighting found = {(int)shape,
                                        first + (int64_t)(i + DSC_PULSE_REACH * detector->sps),
                                        (float)(detector->powers[i] / threshold)};
            note(sightings, found, (int64_t)(SAME_CHIRP * detector->sps));
        }
    }
}

static int by_time(const void *a, const void *b)
{
    const dsc_sighting *first = a;
    const dsc_sighting *second = b;
    return first->sample != second->sample ? (int)(first->sample - second->sample)
                                           : first->shape - second->shape;
}

void dsc_detect_chirps(dsc_chirp_detector *detector, const dsc_sample_store *store, int64_t end,
                       dsc_sightings *sightings)
{
    const int64_t first = dsc_detector_position(detector);
    const int64_t block_end = first + (int64_t)detector->size;
    const bool is_silent = dsc_store_fetch(store, first, detector->size, detector->forward.in) == 0;
    if (!is_silent) {
        dsc_fft_run(&detector->forward);
        measure_energy(detector);
    }
    for (size_t shape = 0; shape < detector->patterns->count; shape++) {
        int64_t *searched = &detector->searched[shape];
        const int64_t reached =
            (end < block_end ? end : block_end) - (int64_t)span_of(detector, shape);
        if (reached <= *searched)
            continue;
        if (!is_silent)
            find_peaks(detector, shape, first, (size_t)(*searched - first),
                       (size_t)(reached - first), sightings);
        *searched = reached;
    }
    qsort(sightings->list, sightings->count, sizeof *sightings->list, by_time);
}
