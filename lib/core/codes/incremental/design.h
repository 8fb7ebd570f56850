/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The degree distributions of the incremental code. */
#ifndef DSC_CODES_INCREMENTAL_DESIGN_H
#define DSC_CODES_INCREMENTAL_DESIGN_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>
#include <stdint.h>

/* Designs are numbered in the order of these families. */
typedef enum {
    DSC_PLAIN,  /* for a fixed rate: checks are even at the planned length */
    DSC_GRADED, /* for links: checks are nearly even at every length */
    DSC_HEAVY,  /* as the plain ones, with some bits of twice the degree */
    DSC_LIGHT   /* as the graded ones, with fewer edges: for a decoder that is short of time */
} dsc_design_family;

#define DSC_PLAIN_DESIGNS 16
#define DSC_GRID_CROSSOVERS 13
#define DSC_GRID_CAPACITIES 5
#define DSC_FIRST_HEAVY_DESIGN (DSC_PLAIN_DESIGNS + DSC_GRID_CROSSOVERS * DSC_GRID_CAPACITIES)
#define DSC_FIRST_LIGHT_DESIGN (DSC_FIRST_HEAVY_DESIGN + 2)
#define DSC_DESIGNS (DSC_FIRST_LIGHT_DESIGN + DSC_GRID_CROSSOVERS - 1)

#define DSC_DESIGN_DEGREES 12
#define DSC_USUAL_DEGREES 10 /* only heavy designs have the rest */
#define DSC_DEGREE_LIST 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96

/* Shares and lengths are in thousandths, so that every CPU builds the same graph. */
typedef struct {
    int nodes[DSC_DESIGN_DEGREES]; /* the share of the source bits with each listed degree */
    int systematic;                /* the share of the coded bits that are source bits */
    int planned_length;            /* in parity bits for each source bit */
    int seed;                      /* of the graph */
    dsc_design_family family;
    /* The source's entropy over the channel's capacity at which endless frames decode. */
    double efficiency;
} dsc_design;

static inline bool dsc_is_for_links(dsc_design_family family)
{
    return family == DSC_GRADED || family == DSC_LIGHT;
}

#endif
