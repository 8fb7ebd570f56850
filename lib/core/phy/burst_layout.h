/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The frame structure of a burst, in either air format.
 *
 * A burst is divided into pilot blocks of equal length. A preamble, a whole number of blocks long,
 * leads it, and air format 1 has a second one further on. Each payload block has one pilot in its
 * middle. */
#ifndef DSC_PHY_BURST_LAYOUT_H
#define DSC_PHY_BURST_LAYOUT_H

#include "phy/patterns.h"

typedef struct {
    size_t payload_symbols;
    size_t pilot_block, preamble; /* symbols in a pilot block, and in a preamble */
    int preambles;                /* 1 or 2 */
    size_t second_preamble;       /* the pilot block at which it begins */
    size_t pilot_blocks;
    size_t symbols; /* in all: the last pilot block may be cut short */
} dsc_burst_layout;

static inline size_t dsc_preamble_blocks(const dsc_burst_layout *layout)
{
    return layout->preamble / layout->pilot_block;
}

static inline size_t dsc_preamble_start(const dsc_burst_layout *layout, int preamble)
{
    return preamble == 0 ? 0 : layout->second_preamble * layout->pilot_block;
}

/* The index in the burst of the payload's pilot block `index`, counting the preambles' blocks. */
static inline size_t dsc_payload_block(const dsc_burst_layout *layout, size_t index)
{
    const size_t pilot_block = dsc_preamble_blocks(layout) + index;
    return layout->preambles == 1 || pilot_block < layout->second_preamble
               ? pilot_block
               : pilot_block + dsc_preamble_blocks(layout);
}

static inline size_t dsc_pilot_position(const dsc_burst_layout *layout)
{
    return layout->pilot_block / 2;
}

/* The position of a data symbol in its pilot block, skipping the pilot. */
static inline size_t dsc_position_in_block(const dsc_burst_layout *layout, size_t data_symbol)
{
    return data_symbol + (data_symbol >= dsc_pilot_position(layout));
}

#endif
