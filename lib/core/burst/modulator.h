/* From a burst's beacons and payload to samples. */
#ifndef DSC_BURST_MODULATOR_H
#define DSC_BURST_MODULATOR_H

#include "burst/burst_layout.h"
#include "burst/pulse.h"

typedef struct {
    size_t sps;
    DSC_TAPS_ALIGNED float taps[DSC_MAX_SPS][2 * DSC_PULSE_REACH];
    dsc_complex *symbols; /* the caller writes the beacons here */
    dsc_complex *samples;
} dsc_modulator;

/* For bursts of up to `most_symbols`, with their ramps and guard. */
dsc_status dsc_modulator_init(dsc_modulator *modulator, int sps, double amplitude,
                              size_t most_symbols, dsc_pool *pool);

/* The mean power of a burst's samples, at an amplitude of 1. */
double dsc_burst_power(int sps);

/* The pulse is cut off `ramp` symbols from the ends, and `guard` symbols of silence follow. Returns
 * the number of samples. */
size_t dsc_modulate(const dsc_modulator *modulator, const dsc_burst_patterns *patterns,
                    const dsc_burst_layout *layout, const dsc_complex *payload, size_t ramp,
                    size_t guard);

#endif
