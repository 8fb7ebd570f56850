/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Impulsive interference: finds where a burst is louder than its signal and noise can explain.
 *
 * Such symbols are not blanked but weighed: scaled down with their gains, until their noise is that
 * of the rest. A decoder with one noise power for a frame then gets the right LLRs. */
#ifndef DSC_PHY_DEMODULATION_PULSES_H
#define DSC_PHY_DEMODULATION_PULSES_H

#include "phy/dsp.h"

/* A burst's symbols, in cells. */
typedef struct {
    const dsc_complex *symbols;
    size_t cells, cell;
    float *levels; /* each cell's mean power */
    float *trust;  /* in each cell: the usual noise power over its own */
} dsc_pulse_finder;

/* Before the gains are known, a loud cell may only be the peak of a fade. So this lowers the trust
 * gently. `beacon_cell` is in the beacon that was read, which no long pulse can have struck. */
void dsc_doubt_loud_cells(const dsc_pulse_finder *finder, size_t beacon_cell);

/* From each cell's gain. Returns whether any is struck. */
bool dsc_find_struck_cells(const dsc_pulse_finder *finder, const dsc_complex *gains,
                           double noise_power);

/* The factor for each symbol of a cell, and for its gain. False if all are 1. */
bool dsc_weigh_symbols(const dsc_pulse_finder *finder, size_t cell, dsc_complex gain,
                       double noise_power, float *factors);

#endif
