/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A linear predictor for one level of a track. It weighs the track's decoded samples and its
 * neighbours', both before and after the instant. */
#ifndef DSC_SOURCES_SIGNAL_INTERPOLATOR_H
#define DSC_SOURCES_SIGNAL_INTERPOLATOR_H

#include "sources/least_squares.h"
#include "sources/signal/track.h"

/* Decoded instants of one level, to learn from. */
typedef struct {
    size_t stride, count;
    const size_t *instants;
    bool are_for_next_level;
} dsc_examples;

typedef struct {
    dsc_least_squares fit;
    double means[1 + DSC_TRACK_NEIGHBOURS];
    bool is_for_next_level;
    double optimism; /* errors on new samples over those on the examples */
    double products[DSC_MOST_UNKNOWNS + 1][DSC_MOST_UNKNOWNS + 1];
} dsc_interpolator;

/* Each example counts by 1 / the square of its expected error. */
void dsc_interpolator_learn(dsc_interpolator *interpolator, const dsc_track *track,
                            dsc_examples examples, const double *expected_errors);

double dsc_interpolated_level(const dsc_interpolator *interpolator, const dsc_track *track,
                              size_t at, size_t stride);

#endif
