/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Feedforward timing recovery: a burst's symbol timing and clock offset, without decisions.
 *
 * The squared output of the matched filter has a spectral line at the symbol rate (Oerder and
 * Meyr). Its phase, measured segment by segment, rotates in proportion to the clock offset. The
 * estimate needs no carrier phase, but self-noise from the data limits it, so at a high SNR the
 * preambles and pilots refine it. */
#ifndef DSC_PHY_DEMODULATION_CLOCK_RECOVERY_H
#define DSC_PHY_DEMODULATION_CLOCK_RECOVERY_H

#include "phy/demodulation/pilot_estimator.h"

/* The largest clock offset that is searched: two radios of 50 ppm, off in opposite directions. */
#define DSC_LARGEST_DRIFT 100e-6
/* Symbols in each segment. The largest offset moves the timing by only 0.03 symbols within one. */
#define DSC_CLOCK_STRETCH 256

/* The clock offset: the fraction by which a symbol lasts longer than nominal. The burst begins at
 * sample `start` of `samples`. `scratch` holds two values for each segment. */
double dsc_estimate_drift(const dsc_matched_filter *filter, const dsc_complex *samples,
                          double start, size_t symbols, dsc_complex *scratch);

/* Pilot-aided refinement, after dsc_track_gains(). True if it changed the burst's `start` and
 * `drift`, so that the burst must be filtered again. */
bool dsc_refine_clock(dsc_burst_in_hand *burst);

#endif
