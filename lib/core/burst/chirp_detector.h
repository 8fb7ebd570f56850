/* Finds the chirps that beacons begin with.
 *
 * A carrier offset only moves a chirp's correlation peak in time, so one correlator for each beacon
 * serves every offset. The peak is measured against the power around it after the matched filter,
 * which makes the false-alarm rate the same for noise at any level and for payload. */
#ifndef DSC_BURST_CHIRP_DETECTOR_H
#define DSC_BURST_CHIRP_DETECTOR_H

#include "burst/burst_layout.h"
#include "burst/sample_store.h"

/* The detector works on blocks of this many symbols, which overlap by a chirp and its pulse. */
#define DSC_DETECTOR_BLOCK 1024
#define DSC_MOST_SIGHTINGS 16

typedef struct {
    int beacon;
    int64_t sample; /* of its first symbol, if there were no carrier offset */
    float strength;
} dsc_sighting;

/* Start from {0}. */
typedef struct {
    size_t sps, size, hop;
    dsc_fft forward, backward;
    dsc_complex *responses[DSC_BEACONS + 1]; /* the last is the matched filter alone */
    float *powers, *thresholds;
} dsc_chirp_detector;

dsc_status dsc_chirp_detector_init(dsc_chirp_detector *detector, int sps,
                                   const dsc_burst_patterns *patterns, dsc_pool *pool);
void dsc_chirp_detector_release(const dsc_chirp_detector *detector);

/* Searches `size` samples from `first`, for chirps whose pulse begins in the first `hop`. Returns
 * how many it found, in order of time. */
size_t dsc_detect_chirps(const dsc_chirp_detector *detector, const dsc_sample_store *store,
                         int64_t first, dsc_sighting *sightings);

#endif
