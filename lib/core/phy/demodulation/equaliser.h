/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A linear MMSE equaliser in the frequency domain, which tracks a fading multipath channel.
 *
 * The channel is a few taps, each followed by the Kalman smoother from block to block. Pilots lie
 * singly among data, so their plain correlation is buried in that data. But their errors after
 * equalising show what is still wrong with the taps, without it: each pass is a Gauss-Newton step.
 * No decision is made, so the constellation and the SNR do not matter. */
#ifndef DSC_PHY_DEMODULATION_EQUALISER_H
#define DSC_PHY_DEMODULATION_EQUALISER_H

#include "mapping/smoother.h"
#include "phy/dsp.h"

#define DSC_EQUALISER_REACH 6 /* symbols to either side that an echo may lie */
#define DSC_CHANNEL_TAPS 17

/* Start from {0}. */
typedef struct {
    dsc_fft of_halves, of_symbols, to_symbols;
    struct dsc_channel_basis *basis;
    struct dsc_channel_block *blocks;
    dsc_smoother smoother;
} dsc_equaliser;

dsc_status dsc_equaliser_init(dsc_equaliser *equaliser, size_t most_symbols, dsc_pool *pool);
void dsc_equaliser_release(const dsc_equaliser *equaliser);

typedef struct {
    /* The matched filter's output at every half symbol, from DSC_EQUALISER_REACH symbols before the
     * first to as many after the last. */
    const dsc_complex *halves;
    const dsc_complex *known; /* each symbol that is known and can be trusted, and 0 for the rest */
    size_t count;
    double noise_power; /* a first guess */
} dsc_echoing_burst;

/* Writes the symbols, each with a real gain that makes the noise about the same in all. Returns the
 * share of the power that was in echoes. If that is 0, it has written nothing. */
double dsc_equalise(const dsc_equaliser *equaliser, const dsc_echoing_burst *burst,
                    dsc_complex *symbols);

#endif
