/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A linear MMSE equaliser in the frequency domain, which tracks a fading multipath channel.
 *
 * The channel is modelled as a few taps, each tracked from block to block by the Kalman smoother.
 * Pilots are isolated among data, so correlating with them directly gives taps swamped by
 * interference from that data. Equalising removes most of it, so the taps are instead corrected
 * from the pilots' errors after equalising: each pass is a Gauss-Newton step. No decisions are
 * made, so it works with any constellation and at any SNR. */
#ifndef DSC_PHY_DEMODULATION_EQUALISER_H
#define DSC_PHY_DEMODULATION_EQUALISER_H

#include "mapping/smoother.h"
#include "phy/dsp.h"

#define DSC_EQUALISER_REACH 6 /* the largest echo delay, in symbols, early or late */
/* At 0.7 symbols apart, they span 5.6 symbols to either side of the main path. */
#define DSC_CHANNEL_TAPS 17

/* Start from {0}. */
typedef struct {
    dsc_fft of_oversampled, of_symbols, to_symbols;
    struct dsc_channel_basis *basis;
    struct dsc_channel_block *blocks;
    dsc_smoother smoother;
} dsc_equaliser;

dsc_status dsc_equaliser_init(dsc_equaliser *equaliser, size_t most_symbols, dsc_pool *pool);
void dsc_equaliser_release(const dsc_equaliser *equaliser);

typedef struct {
    /* The matched filter's output at every half symbol, from DSC_EQUALISER_REACH symbols before the
     * first to as many after the last. */
    const dsc_complex *oversampled;
    const dsc_complex *known; /* training: the reliable preamble symbols and pilots, 0 elsewhere */
    size_t count;
    double noise_power; /* a first guess */
} dsc_echoing_burst;

/* Writes the equalised symbols, scaled by a real gain that keeps the noise power about constant.
 * Returns the share of the power that was in echoes. If that is 0, it has written nothing. */
double dsc_equalise(const dsc_equaliser *equaliser, const dsc_echoing_burst *burst,
                    dsc_complex *symbols);

#endif
