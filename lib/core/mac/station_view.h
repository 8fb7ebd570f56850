/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the project's own displays and reports read from a station. */
#ifndef DSC_MAC_STATION_VIEW_H
#define DSC_MAC_STATION_VIEW_H

#include <gnuradio/dsc/core/station.h>

#include "phy/figures.h"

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
