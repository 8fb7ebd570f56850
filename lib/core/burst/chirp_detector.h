/* Finds the chirps that beacons begin with.
 *
 * A carrier offset only moves a chirp's correlation peak in time, so one correlator for each shape
 * serves every offset. The peak is measured against the power around it after the matched filter,
 * which makes the false-alarm rate the same for noise at any level and for payload. */
#ifndef DSC_BURST_CHIRP_DETECTOR_H
#define DSC_BURST_CHIRP_DETECTOR_H

#include "burst/patterns.h"
#include "burst/sample_store.h"

/* The detector works on blocks of this many symbols, which overlap by a chirp and its pulse. */
#define DSC_DETECTOR_BLOCK 1024
#define DSC_MOST_SIGHTINGS 32

typedef struct {
    int shape;
    int64_t sample; /* of its first symbol, if there were no carrier offset */
    float strength;
} dsc_sighting;

/* In order of time. */
typedef struct {
    dsc_sighting list[DSC_MOST_SIGHTINGS];
    size_t count;
} dsc_sightings;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    size_t sps, size;
    dsc_fft forward, backward;
    dsc_complex *responses[DSC_MOST_SHAPES], *pulse_response;
    float *powers;
    double *energy_before;             /* each sample of the block */
    int64_t searched[DSC_MOST_SHAPES]; /* no pulse of that chirp begins earlier, unreported */
} dsc_chirp_detector;

/* The search begins at sample `first`. */
dsc_status dsc_chirp_detector_init(dsc_chirp_detector *detector, int sps,
                                   const dsc_burst_patterns *patterns, int64_t first,
                                   dsc_pool *pool);
void dsc_chirp_detector_release(const dsc_chirp_detector *detector);

/* Where the next block begins. */
int64_t dsc_detector_position(const dsc_chirp_detector *detector);

/* Searches the next block for chirps that lie wholly before sample `end`, and adds them. */
void dsc_detect_chirps(dsc_chirp_detector *detector, const dsc_sample_store *store, int64_t end,
                       dsc_sightings *sightings);

#endif
