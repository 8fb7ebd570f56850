/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The impulse blanker: finds where a burst has more power than its signal and noise can explain.
 *
 * The blanking is soft. Such symbols are scaled down together with their gains until their noise
 * power equals that of the rest, so a decoder that assumes one noise power for a frame gets the
 * right LLRs. */
#ifndef DSC_PHY_DEMODULATION_IMPULSE_BLANKER_H
#define DSC_PHY_DEMODULATION_IMPULSE_BLANKER_H

#include "phy/dsp.h"

/* A burst's symbols, as `pilot_blocks` pilot blocks of `pilot_block` symbols. */
typedef struct {
    const dsc_complex *symbols;
    size_t pilot_blocks, pilot_block;
    float *levels; /* each block's mean power */
    float *trust;  /* each block's weight, at most 1: the usual noise power over its own */
} dsc_impulse_blanker;

/* The first pass, before the gains are known. A strong block may only be a peak of the fading, so
 * its `trust` falls gradually with its power. The block `preamble_block` is the reference level: it
 * lies in the preamble that was decoded, so no long impulse hit it. */
void dsc_doubt_loud_blocks(const dsc_impulse_blanker *blanker, size_t preamble_block);

/* The second pass: sets `trust` from each block's gain. Returns whether an impulse hit any
 * block. */
bool dsc_find_struck_blocks(const dsc_impulse_blanker *blanker, const dsc_complex *gains,
                            double noise_power);

/* Writes the scale factor for each symbol of a pilot block, which also applies to its gain. False,
 * writing nothing, if neither the block nor its neighbours were hit. */
bool dsc_weigh_symbols(const dsc_impulse_blanker *blanker, size_t pilot_block, dsc_complex gain,
                       double noise_power, float *factors);

#endif
