/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Read-only access to a station's internals, for the project's own displays and reports. */
#ifndef DSC_MAC_STATION_VIEW_H
#define DSC_MAC_STATION_VIEW_H

#include <gnuradio/dsc/core/station.h>

#include "phy/figures.h"

DSC_INTERNAL const dsc_path_figures *dsc_station_figures_of(const dsc_station *station);

/* Gives the motion-compensated side information, and each pixel's cross-entropy in bits. Call it
 * from within the store's write(). False if the content is not samples. */
DSC_INTERNAL bool dsc_station_view(const dsc_station *station, void *predicted, float *bits);

/* For a constellation plot of the latest data burst: up to `most` of its equalised symbols, or of
 * its ideal constellation points. Each returns the count. */
DSC_INTERNAL size_t dsc_station_symbols(const dsc_station *station, dsc_complex *symbols,
                                        size_t most);
DSC_INTERNAL size_t dsc_station_points(const dsc_station *station, dsc_complex *points,
                                       size_t most);

#endif
