/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One channel of one block as the receiver has it so far, beside the signals that predict it. */
#ifndef DSC_SOURCES_SIGNAL_TRACK_H
#define DSC_SOURCES_SIGNAL_TRACK_H

#include "sources/signal/bit_llrs.h"

/* A fourth saves under 1%, and would make a receiver's work grow with the number of senders. */
#define DSC_TRACK_NEIGHBOURS 3

typedef struct {
    double *levels; /* moved by the delay that was found */
    double likeness;
} dsc_neighbour;

typedef struct {
    size_t length;
    double *levels;
    dsc_neighbour neighbours[DSC_TRACK_NEIGHBOURS]; /* the most alike first */
    int neighbour_count;
    float *misses;   /* of the linear prediction, at the instants that were last learned from */
    float *activity; /* the size of the neighbours' detail */
    dsc_error_shape shape;
} dsc_track;

/* Past an end it takes the sample as far off on the other side, or else one stride back. So an odd
 * number of strides from an instant of a level, it is always one that has been decoded. */
static inline double dsc_tap(const double *levels, size_t length, size_t at, long strides,
                             size_t stride)
{
    const size_t offset = (size_t)strides * stride;
    return levels[at + offset < length   ? at + offset
                  : at - offset < length ? at - offset
                                         : at - stride];
}

/* How far a sample lies from the mean of those a stride to either side. */
static inline double dsc_detail(const double *levels, size_t length, size_t at, size_t stride)
{
    return levels[at] - (levels[at - stride] + dsc_tap(levels, length, at, 1, stride)) / 2;
}

#endif
