/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a receiver has learned of the path, from the bursts that it has demodulated. */
#ifndef DSC_PHY_FIGURES_H
#define DSC_PHY_FIGURES_H

#include <gnuradio/dsc/core/burst.h>

#include "base/internal.h"

/* Means, in which each burst counts for its length. */
typedef struct {
    uint64_t bursts, symbols;
    double snr_db;
    double carrier_offset; /* over the symbol rate */
    double clock_ppm;
    double echoes;     /* the share of the signal's power that is not in its main path */
    double interfered; /* the share of symbols that pulses struck */
    double mirrored;   /* the share that came with I and Q exchanged */
    double with_tones;
} dsc_path_figures;

DSC_INTERNAL const dsc_path_figures *dsc_burst_figures_of(const dsc_burst_receiver *receiver);

#endif
