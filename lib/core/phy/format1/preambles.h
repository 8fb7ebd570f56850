/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The preambles and header coding of air format 1. Each of a burst's two preambles has a chirp and
 * the whole header. The first leads the burst, and the second lies far enough on that a slow fade
 * seldom hits both. Each carries three of the code's six generators, so it decodes alone at rate
 * 1/3, and the two together at rate 1/6. */
#ifndef DSC_PHY_FORMAT1_PREAMBLES_H
#define DSC_PHY_FORMAT1_PREAMBLES_H

#include <gnuradio/dsc/core/burst.h>

#include "phy/burst_layout.h"

enum {
    DSC_HEADER_BITS = 90,
    DSC_PREAMBLE_BITS = 335, /* coded bits in a preamble; the 336th is punctured */
    DSC_PILOT_BLOCK = 44,    /* symbols in a pilot block */
    DSC_PREAMBLE_BLOCKS = 12,
    DSC_PREAMBLE = DSC_PREAMBLE_BLOCKS * DSC_PILOT_BLOCK,
    DSC_PREAMBLES = 2,
    DSC_BLOCKS_BETWEEN = 88, /* pilot blocks between the preambles; 0 if the payload has fewer */
    DSC_MOST_PILOT_BLOCKS =
        DSC_MAX_PAYLOAD / (DSC_PILOT_BLOCK - 1) + 1 + DSC_PREAMBLES * DSC_PREAMBLE_BLOCKS,
};

typedef struct {
    uint8_t bits[DSC_HEADER_BITS];
} dsc_header_word;

void dsc_burst_patterns_init(dsc_burst_patterns *patterns);
dsc_burst_layout dsc_burst_layout_of(size_t payload_symbols);

/* Writes all the symbols of preamble 0 or 1. */
void dsc_make_preamble(const dsc_burst_patterns *patterns, int preamble,
                       const dsc_header_word *word, dsc_complex *symbols);

/* Decodes the header from the soft symbols of both preambles, either of which may be NULL. False if
 * the CRC fails. */
bool dsc_header_decode(const dsc_complex *first, const dsc_complex *second, dsc_header_word *word);

#endif
