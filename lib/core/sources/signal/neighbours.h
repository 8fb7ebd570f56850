/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds which signals are most like a track, and by how much each is delayed against it. */
#ifndef DSC_SOURCES_SIGNAL_NEIGHBOURS_H
#define DSC_SOURCES_SIGNAL_NEIGHBOURS_H

#include "sources/signal/track.h"

#define DSC_LONGEST_SIGNAL_DELAY 4096

/* A signal over the track's block, and over as much as there is of that delay to either side. */
typedef struct {
    const double *levels;
    size_t before, length; /* the instants before the block, and in all */
} dsc_candidate;

/* Takes the candidate as a neighbour if it is among the best so far. The track is known at the
 * multiples of `stride`. `scratch` holds the block and that delay to either side. */
void dsc_consider_neighbour(dsc_track *track, size_t stride, dsc_candidate candidate,
                            float *scratch);

#endif
