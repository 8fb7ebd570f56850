#include "burst/chirp_detector.h"

#include "base/fail.h"
#include "burst/pulse.h"

#include <stdlib.h>
#include <string.h>

/* Noise passes with probability exp(-THRESHOLD). A chirp at -4 dB reaches 36. */
#define THRESHOLD 11.5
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

dsc_status dsc_chirp_detector_init(dsc_chirp_detector *detector, int sps,
                                   const dsc_burst_patterns *patterns, dsc_pool *pool)
{
    detector->sps = (size_t)sps;
    detector->size = DSC_DETECTOR_BLOCK * detector->sps;
    detector->hop = detector->size - (DSC_CHIRP + 2 * DSC_PULSE_REACH) * detector->sps;
    detector->powers = DSC_TAKE(pool, float, detector->size);
    detector->thresholds = DSC_TAKE(pool, float, detector->size);
    for (int i = 0; i <= DSC_BEACONS; i++)
        detector->responses[i] = DSC_TAKE(pool, dsc_complex, detector->size);
    DSC_TRY(dsc_fft_init(&detector->forward, detector->size, true, pool));
    DSC_TRY(dsc_fft_init(&detector->backward, detector->size, false, pool));

    for (int beacon = 0; beacon < DSC_BEACONS; beacon++)
        design_response(detector, patterns->known[beacon], DSC_CHIRP, detector->responses[beacon]);
    design_response(detector, &(dsc_complex){1, 0}, 1, detector->responses[DSC_BEACONS]);
    return DSC_OK;
}

void dsc_chirp_detector_release(const dsc_chirp_detector *detector)
{
    dsc_fft_release(&detector->forward);
    dsc_fft_release(&detector->backward);
}

static void correlate(const dsc_chirp_detector *detector, int response)
{
    dsc_multiply(detector->forward.out, detector->responses[response], detector->size,
                 detector->backward.in);
    dsc_fft_run(&detector->backward);
    dsc_powers(detector->backward.out, detector->size, detector->powers);
}

static void set_thresholds(const dsc_chirp_detector *detector)
{
    const size_t span = DSC_CHIRP * detector->sps;
    const double factor = THRESHOLD / (double)detector->sps;
    correlate(detector, DSC_BEACONS);
    double energy = SILENCE * (double)span;
    for (size_t i = 0; i < span; i++)
        energy += detector->powers[i];
    for (size_t i = 0; i < detector->hop; i++) {
        detector->thresholds[i] = (float)(factor * energy);
        energy += (double)detector->powers[i + span] - detector->powers[i];
    }
}

static size_t note(dsc_sighting *sightings, size_t count, dsc_sighting found, int64_t same_chirp)
{
    dsc_sighting *latest = count > 0 ? &sightings[count - 1] : NULL;
    if (latest && latest->beacon == found.beacon && found.sample - latest->sample <= same_chirp) {
        if (found.strength > latest->strength)
            *latest = found;
        return count;
    }
    if (count < DSC_MOST_SIGHTINGS)
        sightings[count++] = found;
    return count;
}

static int by_time(const void *a, const void *b)
{
    return (int)(((const dsc_sighting *)a)->sample - ((const dsc_sighting *)b)->sample);
}

size_t dsc_detect_chirps(const dsc_chirp_detector *detector, const dsc_sample_store *store,
                         int64_t first, dsc_sighting *sightings)
{
    if (dsc_store_fetch(store, first, detector->size, detector->forward.in) == 0)
        return 0;
    dsc_fft_run(&detector->forward);
    set_thresholds(detector);

    size_t count = 0;
    for (int beacon = 0; beacon < DSC_BEACONS; beacon++) {
        correlate(detector, beacon);
        for (size_t i = 0; i < detector->hop; i++) {
            if (detector->powers[i] > detector->thresholds[i]) {
                const dsc_sighting found = {beacon,
                                            first + (int64_t)(i + DSC_PULSE_REACH * detector->sps),
                                            detector->powers[i] / detector->thresholds[i]};
                count = note(sightings, count, found, (int64_t)(SAME_CHIRP * detector->sps));
            }
        }
    }
    qsort(sightings, count, sizeof *sightings, by_time);
    return count;
}
