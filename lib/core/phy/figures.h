/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Channel statistics, gathered over the bursts that a receiver has demodulated. */
#ifndef DSC_PHY_FIGURES_H
#define DSC_PHY_FIGURES_H

#include <gnuradio/dsc/core/burst.h>

#include "base/internal.h"

/* Two totals, and then means that are weighted by burst length. */
typedef struct {
    uint64_t bursts, symbols;
    double snr_db;
    double carrier_offset; /* as a fraction of the symbol rate */
    double clock_ppm;
    double echoes;     /* the share of the signal's power outside its main path */
    double interfered; /* the share of symbols hit by impulsive interference */
    double mirrored;   /* the share that came with I and Q exchanged */
    double with_tones; /* the share that came while the tone canceller was active */
    /* Only a station finds these, as plain means over the preambles that were meant for it. */
    double power, clipped;
} dsc_path_figures;

DSC_INTERNAL const dsc_path_figures *dsc_burst_figures_of(const dsc_burst_receiver *receiver);

#endif
