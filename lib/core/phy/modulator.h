/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst modulator: inserts pilots, scrambles the payload and shapes the pulses with a polyphase
 * root-raised-cosine filter. */
#ifndef DSC_PHY_MODULATOR_H
#define DSC_PHY_MODULATOR_H

#include "base/internal.h"
#include "phy/burst_layout.h"
#include "phy/pulse.h"

/* Filter phases for a fractional number of samples per symbol. Rounding the time to one of them
 * leaves an error 54 dB down. */
#define DSC_MODULATOR_PHASES 256

typedef struct {
    double sps;
    float amplitude;
    size_t phases; /* of the filter, per symbol */
    DSC_TAPS_ALIGNED float taps[DSC_MODULATOR_PHASES][2 * DSC_PULSE_REACH];
    dsc_complex *symbols; /* the caller writes the preambles here */
    dsc_complex *samples;
} dsc_modulator;

/* For bursts of up to `most_symbols`, with their ramps and guard. */
dsc_status dsc_modulator_init(dsc_modulator *modulator, double sps, double amplitude,
                              size_t most_symbols, dsc_pool *pool);

/* The mean power of a burst's samples, at an amplitude of 1. */
DSC_INTERNAL double dsc_burst_power(double sps);

/* Writes the burst to `samples`, and returns their number. The pulse tails are cut off `ramp`
 * symbols beyond each end, and `guard` symbols of silence follow. */
size_t dsc_modulate(const dsc_modulator *modulator, const dsc_burst_patterns *patterns,
                    const dsc_burst_layout *layout, const dsc_complex *payload, size_t ramp,
                    size_t guard);

#endif
