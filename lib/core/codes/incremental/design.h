/* The degrees of the incremental code, and the search that finds them. */
#ifndef DSC_CODES_INCREMENTAL_DESIGN_H
#define DSC_CODES_INCREMENTAL_DESIGN_H

#include <gnuradio/dsc/core/status.h>

#include "base/internal.h"

#include <stdint.h>

#define DSC_DESIGNS 16
#define DSC_DESIGN_DEGREES 10
#define DSC_DEGREE_LIST 3, 4, 5, 6, 8, 12, 16, 24, 32, 48

/* Shares and lengths are in thousandths, so that every CPU builds the same graph. */
typedef struct {
    int nodes[DSC_DESIGN_DEGREES]; /* the share of the source bits with each listed degree */
    int systematic;                /* the share of the coded bits that are source bits */
    int even_length; /* parity bits for each source bit at which all checks have one degree */
    int seed;        /* of the graph */
} dsc_design;

/* Searches for design number `number`: its degrees by density evolution, and then its graph by
 * simulation. `efficiency` is the source's entropy
 * over the channel's capacity at which endless frames then decode. */
DSC_INTERNAL dsc_status dsc_search_design(int number, long candidates, uint64_t seed,
                                          dsc_design *design, double *efficiency);

#endif
