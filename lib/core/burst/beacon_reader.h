/* From a sighted chirp to its beacon's timing, carrier offset and soft header bits. The pilots
 * among the header tell apart the time and frequency that the chirp alone confuses. */
#ifndef DSC_BURST_BEACON_READER_H
#define DSC_BURST_BEACON_READER_H

#include "burst/chirp_detector.h"
#include "burst/pulse.h"

/* It reads this many symbols to either side of where the beacon was sighted. */
#define DSC_BEACON_MARGIN (DSC_PULSE_REACH + 8)

typedef struct {
    int beacon;
    double start;     /* the sample number of its first symbol */
    double frequency; /* turns per symbol */
    float ratios[DSC_BEACON_BITS];
} dsc_beacon;

/* Start from {0}. */
typedef struct {
    const dsc_burst_patterns *patterns;
    const dsc_matched_filter *filter;
    dsc_fft fft;
    dsc_complex *span, *values;
} dsc_beacon_reader;

dsc_status dsc_beacon_reader_init(dsc_beacon_reader *reader, const dsc_burst_patterns *patterns,
                                  const dsc_matched_filter *filter, dsc_pool *pool);

/* False if the sighting was a false alarm. */
bool dsc_read_beacon(const dsc_beacon_reader *reader, const dsc_sample_store *store,
                     const dsc_sighting *sighting, dsc_beacon *beacon);

#endif
