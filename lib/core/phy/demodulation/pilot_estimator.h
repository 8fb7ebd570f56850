/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pilot estimator: channel gains and noise power from a burst's preambles and pilots. It also
 * defines the state of a burst during demodulation. */
#ifndef DSC_PHY_DEMODULATION_PILOT_ESTIMATOR_H
#define DSC_PHY_DEMODULATION_PILOT_ESTIMATOR_H

#include "phy/demodulation/demodulator.h"

/* Standard deviations by which an estimate must exceed chance before it is acted on. A lower value
 * corrects smaller timing errors and echoes, but more often reacts to noise. */
#define DSC_SIGNIFICANT 4.5

typedef struct {
    dsc_demodulator *tools;
    const dsc_burst_layout *layout;
    size_t pilot_blocks; /* pilot blocks to demodulate */
    int preambles;       /* preambles within those blocks */
    double start, drift; /* the first symbol's sample in `span`, and the clock offset */
    double residual;     /* cycles per symbol of carrier offset left by the preamble's estimate */
    double noise_power;  /* by the preambles */
    double whole_noise_power; /* by the pilots too, which is far closer for a long burst */
} dsc_burst_in_hand;

typedef struct {
    size_t pilot_block, place; /* its pilot block and its symbol, counted in the burst */
    dsc_complex value;         /* 0 if the burst ends before it */
} dsc_pilot;

size_t dsc_payload_blocks(const dsc_burst_in_hand *burst);
dsc_pilot dsc_pilot_of(const dsc_burst_in_hand *burst, size_t payload_block);

/* Loads the smoother with a gain measurement for each pilot block. Returns the noise power: the
 * preambles' residual after fitting one gain to each of their blocks. */
double dsc_measure_blocks(const dsc_burst_in_hand *burst);

/* Sets the noise power, and leaves each pilot block's smoothed gain in the smoother's `sums`. */
void dsc_track_gains(dsc_burst_in_hand *burst);
double dsc_mean_gain_power(const dsc_burst_in_hand *burst);

/* The power of intersymbol interference below which it is not worth removing. */
double dsc_faintest_distortion(const dsc_burst_in_hand *burst);

#endif
