/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Graphs with the same degrees differ by chance, by about 0.1 dB. This picks a lucky one. */
#ifndef DSC_TOOLS_GRAPH_SEARCH_H
#define DSC_TOOLS_GRAPH_SEARCH_H

#include "codes/incremental/design.h"

#define DSC_DESIGN_FRAME_BITS 12000

/* Sets the design's seed to that with the fewest failures in `frames` frames of BPSK on Rayleigh
 * fading. `length` is in coded bits for each source bit, and `capacity` is that of one. */
dsc_status dsc_search_graph(double crossover, double capacity, double length, long frames,
                            dsc_design *design);

#endif
