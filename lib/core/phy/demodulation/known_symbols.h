/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Pilot-aided channel estimation: a burst while it is demodulated, and the gains and noise that its
 * beacons and pilots show. */
#ifndef DSC_PHY_DEMODULATION_KNOWN_SYMBOLS_H
#define DSC_PHY_DEMODULATION_KNOWN_SYMBOLS_H

#include "phy/demodulation/demodulator.h"

/* Of an estimate from what chance would give, in standard deviations, before it is believed. */
#define DSC_SIGNIFICANT 4.5

typedef struct {
    dsc_demodulator *tools;
    const dsc_burst_layout *layout;
    size_t cells;
    int beacons;         /* that lie within those cells */
    double start, drift; /* its clock, within the span */
    double residual;     /* turns per symbol that the beacon's estimate left */
    double noise_power;
} dsc_burst_in_hand;

typedef struct {
    size_t cell, place;
    dsc_complex value; /* 0 if the burst ends before it */
} dsc_pilot;

size_t dsc_payload_cells(const dsc_burst_in_hand *burst);
dsc_pilot dsc_pilot_of(const dsc_burst_in_hand *burst, size_t payload_cell);

/* Gives the smoother what the known symbols say of each cell. Returns the noise power, from what
 * a constant gain in each cell of the beacons leaves over. */
double dsc_measure_cells(const dsc_burst_in_hand *burst);

/* Sets the noise power, and leaves each cell's gain in the smoother. */
void dsc_track_gains(dsc_burst_in_hand *burst);
double dsc_mean_gain_power(const dsc_burst_in_hand *burst);

/* The power of intersymbol interference below which it is not worth removing. */
double dsc_faintest_distortion(const dsc_burst_in_hand *burst);

#endif
