/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a receiver has learned of the path, from the bursts that it has demodulated. */
#ifndef DSC_BURST_FIGURES_H
#define DSC_BURST_FIGURES_H

#include <gnuradio/dsc/core/burst.h>
#include <gnuradio/dsc/core/station.h>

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
DSC_INTERNAL const dsc_path_figures *dsc_station_figures_of(const dsc_station *station);

/* For a display, from within the store's write() of samples: the side information as it was moved
 * to fit them, and each pixel's cross-entropy in bits. False if the content is not samples. */
DSC_INTERNAL bool dsc_station_view(const dsc_station *station, void *predicted, float *bits);

/* Of the latest answer that a receiver has taken: up to `most` of its equalised symbols, or of the
 * points that were sent. Each returns how many. */
DSC_INTERNAL size_t dsc_station_symbols(const dsc_station *station, dsc_complex *symbols,
                                        size_t most);
DSC_INTERNAL size_t dsc_station_points(const dsc_station *station, dsc_complex *points,
                                       size_t most);

#endif
