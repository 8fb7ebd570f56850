/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Preamble detection at a constant false-alarm rate (CFAR): finds the chirps that beacons begin
 * with.
 *
 * A carrier offset moves a chirp's correlation peak in time, and at the largest offset lowers it by
 * only 2.3 dB, so one correlator for each shape serves them all. The peak is measured against the
 * power around it after the matched filter, which makes the false-alarm rate the same for noise at
 * any level and for payload. */
#ifndef DSC_PHY_ACQUISITION_CHIRP_DETECTOR_H
#define DSC_PHY_ACQUISITION_CHIRP_DETECTOR_H

#include "phy/patterns.h"
#include "phy/stream/sample_store.h"

/* The detector works on blocks of this many symbols, which overlap by a chirp and its pulse. */
#define DSC_DETECTOR_BLOCK 1024
#define DSC_MOST_SIGHTINGS 32

typedef struct {
    int shape;
    dsc_tuning tuning;
    int64_t sample; /* of its first symbol, if that tuning were exact */
    float strength;
    int64_t due; /* an eager search keeps it until the store has reached this sample */
} dsc_sighting;

/* In order of time. */
typedef struct {
    dsc_sighting list[DSC_MOST_SIGHTINGS];
    size_t count;
} dsc_sightings;

typedef struct {
    int shape;
    dsc_tuning tuning;
    dsc_complex *response;
    int64_t searched; /* no pulse of its chirp begins earlier, unreported */
} dsc_correlator;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    size_t sps, size;
    dsc_fft forward, backward;
    dsc_complex *pulse_response;
    float *powers, *thresholds;
    double *energy_before; /* each sample of the block */
    /* One for each shape, and one for the first's mirror image unless that is the second. */
    dsc_correlator correlators[DSC_MOST_SHAPES + 1];
    size_t count;
} dsc_chirp_detector;

/* The search begins at sample `first`. */
dsc_status dsc_chirp_detector_init(dsc_chirp_detector *detector, int sps,
                                   const dsc_burst_patterns *patterns, int64_t first,
                                   dsc_pool *pool);
void dsc_chirp_detector_release(const dsc_chirp_detector *detector);

/* Sets the correlators of all shapes but the first, whose bursts may come from anyone. */
void dsc_detector_tune(dsc_chirp_detector *detector, dsc_tuning tuning);

/* Where the next block begins. */
int64_t dsc_detector_position(const dsc_chirp_detector *detector);

/* Searches the next block for chirps that lie wholly before sample `end`, and adds them. */
void dsc_detect_chirps(dsc_chirp_detector *detector, const dsc_sample_store *store, int64_t end,
                       dsc_sightings *sightings);

#endif
