/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The local scale of the prediction error. Speech, heartbeats and weather all come in bursts, so
 * that is a weighted sum of the errors and the activity nearby. */
#ifndef DSC_SOURCES_SIGNAL_SPREAD_H
#define DSC_SOURCES_SIGNAL_SPREAD_H

#include "sources/signal/track.h"

#define DSC_SIGNS 9

typedef struct {
    float of[DSC_SIGNS];
} dsc_signs;

/* What is known of a level, in the track's misses. */
typedef struct {
    size_t stride;
    size_t gap;        /* from an instant to its nearest decoded one of that level, or 0 for none */
    double usual_miss; /* at the next coarser level */
} dsc_level_view;

/* Also sets the track's activity at that level. */
dsc_level_view dsc_view_level(dsc_track *track, size_t stride, size_t gap);

dsc_signs dsc_signs_at(const dsc_track *track, const dsc_level_view *view, size_t at,
                       double centre);

/* The weights that are likeliest for Laplacian errors of these sizes. */
dsc_signs dsc_weigh_signs(const dsc_signs *signs, const double *errors, size_t count);

double dsc_spread_of(const dsc_signs *weights, const dsc_signs *signs);

#endif
