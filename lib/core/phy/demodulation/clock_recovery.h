/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Timing recovery: a burst's symbol timing and clock offset, without decisions.
 *
 * The squared output of the matched filter has a spectral line at the symbol rate (Oerder and
 * Meyr). Its phase, taken segment by segment, turns at the clock's offset. It needs no carrier
 * phase, but the data limit its precision. So at a high SNR the known symbols refine it. */
#ifndef DSC_PHY_DEMODULATION_CLOCK_RECOVERY_H
#define DSC_PHY_DEMODULATION_CLOCK_RECOVERY_H

#include "phy/demodulation/known_symbols.h"

#define DSC_LARGEST_DRIFT 100e-6
#define DSC_CLOCK_STRETCH 256

/* How much longer than nominal a symbol lasts, as a fraction. The burst begins at `start` of
 * `samples`. `scratch` has two values for each stretch. */
double dsc_estimate_drift(const dsc_matched_filter *filter, const dsc_complex *samples,
                          double start, size_t symbols, dsc_complex *scratch);

/* Once its gains are tracked. Returns whether it has moved the burst's clock. */
bool dsc_refine_clock(dsc_burst_in_hand *burst);

#endif
