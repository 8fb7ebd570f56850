/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Preamble detection at a constant false-alarm rate (CFAR), by FFT correlation with the chirp that
 * begins each preamble.
 *
 * A carrier offset moves a chirp's correlation peak in time, and at the largest offset lowers it by
 * only 2.3 dB, so one correlator for each shape of preamble covers all offsets. The threshold
 * follows the local power after the matched filter, so the false-alarm rate is the same for noise
 * at any level and for payload. */
#ifndef DSC_PHY_ACQUISITION_CHIRP_DETECTOR_H
#define DSC_PHY_ACQUISITION_CHIRP_DETECTOR_H

#include "phy/patterns.h"
#include "phy/stream/sample_buffer.h"

/* Symbols in each FFT block. Blocks overlap by a chirp and its pulse tails, so a longer block
 * wastes less, but makes it harder to detect a weak burst beside a strong one. */
#define DSC_DETECTOR_BLOCK 1024
/* The queue's capacity. Further detections are dropped. */
#define DSC_MOST_DETECTIONS 32

typedef struct {
    int shape;
    dsc_tuning tuning;
    int64_t sample; /* of its first symbol, if the carrier offset is that of `tuning` */
    float strength; /* the peak's power over the threshold */
    int64_t due;    /* a postponed detection waits until this sample has arrived */
} dsc_detection;

/* In order of time. */
typedef struct {
    dsc_detection list[DSC_MOST_DETECTIONS];
    size_t count;
} dsc_detections;

typedef struct {
    int shape;
    dsc_tuning tuning;
    dsc_complex *response; /* the spectrum of its pulse-shaped chirp */
    int64_t searched;      /* chirps whose waveform begins before this sample have been reported */
} dsc_correlator;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    size_t sps, size;
    dsc_fft forward, backward;
    dsc_complex *pulse_response;
    float *powers, *thresholds;
    double *energy_before; /* the cumulative energy before each sample of the block */
    /* One for each shape, and one for the first shape with I and Q exchanged, unless the second
     * shape's chirp is already that. */
    dsc_correlator correlators[DSC_MOST_SHAPES + 1];
    size_t count;
} dsc_chirp_detector;

/* The search begins at sample `first`. */
dsc_status dsc_chirp_detector_init(dsc_chirp_detector *detector, int sps,
                                   const dsc_burst_patterns *patterns, int64_t first,
                                   dsc_pool *pool);
void dsc_chirp_detector_release(const dsc_chirp_detector *detector);

/* Tunes the correlators to the peer's carrier offset and inversion. The first shape's stay as they
 * are, because its bursts may come from an unknown radio. */
void dsc_detector_tune(dsc_chirp_detector *detector, dsc_tuning tuning);

/* The sample at which the next block begins. */
int64_t dsc_detector_position(const dsc_chirp_detector *detector);

/* Searches the next block for chirps that lie wholly before sample `end`, and adds them to
 * `detections`. */
void dsc_detect_chirps(dsc_chirp_detector *detector, const dsc_sample_buffer *buffer, int64_t end,
                       dsc_detections *detections);

#endif
