/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Solves the normal equations by Cholesky's factor, in two steps. Between them the terms are
 * orthogonal, and each can be judged by what it adds to those before. */
#ifndef DSC_SOURCES_LEAST_SQUARES_H
#define DSC_SOURCES_LEAST_SQUARES_H

#include <stddef.h>

#define DSC_MOST_UNKNOWNS 72

typedef struct {
    int terms;
    double lower[DSC_MOST_UNKNOWNS][DSC_MOST_UNKNOWNS];
    double solution[DSC_MOST_UNKNOWNS];
} dsc_least_squares;

/* Each term's own product grows by this share of itself, and by the floor. */
typedef struct {
    double share, floor;
} dsc_ridge;

/* `products` is a lower triangle in rows of `width`, with the target as the row after the terms.
 * Leaves in `solution` the target's projection on each orthonormal term. */
void dsc_project_target(dsc_least_squares *fit, const double *products, size_t width, int terms,
                        dsc_ridge ridge);

/* Turns those projections into the terms' weights. */
void dsc_back_substitute(dsc_least_squares *fit);

#endif
