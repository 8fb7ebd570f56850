/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The bursts of air format 1. Two beacons of 12 cells each hold a chirp and the whole header: the
 * first leads the burst, and the second lies far enough on that a slow fade seldom takes both. Each
 * carries half of the header's code, which is a good code of rate 1/3 by itself. */
#ifndef DSC_PHY_FORMAT1_BEACONS_H
#define DSC_PHY_FORMAT1_BEACONS_H

#include <gnuradio/dsc/core/burst.h>

#include "phy/burst_layout.h"

enum {
    DSC_HEADER_BITS = 90,
    DSC_BEACON_BITS = 335, /* the very last coded bit is not sent */
    DSC_CELL = 44,
    DSC_BEACON_CELLS = 12,
    DSC_BEACON = DSC_BEACON_CELLS * DSC_CELL,
    DSC_BEACONS = 2,
    DSC_CELLS_BETWEEN = 88,
    DSC_MOST_CELLS = DSC_MAX_PAYLOAD / (DSC_CELL - 1) + 1 + DSC_BEACONS * DSC_BEACON_CELLS,
};

typedef struct {
    uint8_t bits[DSC_HEADER_BITS];
} dsc_header_word;

void dsc_burst_patterns_init(dsc_burst_patterns *patterns);
dsc_burst_layout dsc_burst_layout_of(size_t payload_symbols);

/* All the symbols of a beacon. */
void dsc_make_beacon(const dsc_burst_patterns *patterns, int beacon, const dsc_header_word *word,
                     dsc_complex *symbols);

/* From each beacon's soft data, or NULL. False if the CRC fails. */
bool dsc_header_decode(const dsc_complex *first, const dsc_complex *second, dsc_header_word *word);

#endif
