/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How the incremental code's decoder fares on a long frame. */
#ifndef DSC_TOOLS_DENSITY_EVOLUTION_H
#define DSC_TOOLS_DENSITY_EVOLUTION_H

#include "codes/incremental/design.h"
#include "tools/density.h"

#include <stdbool.h>

typedef struct {
    double crossover;
    /* How unlucky a frame is: the side bits are wrong more often, the more so the higher their
     * degree, by this many standard deviations over the square root of the frame's bits. */
    double bad_luck;
    dsc_density channel;
    double length; /* coded bits for each source bit */
} dsc_operating_point;

/* BPSK on AWGN or Rayleigh fading, at the SNR that gives `capacity`. */
dsc_density dsc_bpsk_density(const dsc_density_rules *rules, double capacity, bool is_fading);

/* The iterations that it takes, with a fraction, or INFINITY if more than `most`. */
double dsc_evolve(const dsc_density_rules *rules, const dsc_design *design,
                  const dsc_operating_point *point, double most);

#endif
