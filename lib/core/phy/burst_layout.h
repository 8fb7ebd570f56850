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
    size_t cell, beacon;  /* symbols in a pilot block, and in a preamble */
    int beacons;          /* 1 or 2 */
    size_t second_beacon; /* the pilot block at which it begins */
    size_t cells;
    size_t symbols; /* in all: the last pilot block may be cut short */
} dsc_burst_layout;

static inline size_t dsc_beacon_cells(const dsc_burst_layout *layout)
{
    return layout->beacon / layout->cell;
}

static inline size_t dsc_beacon_start(const dsc_burst_layout *layout, int beacon)
{
    return beacon == 0 ? 0 : layout->second_beacon * layout->cell;
}

/* The index in the burst of the payload's pilot block `index`, counting the preambles' blocks. */
static inline size_t dsc_payload_cell(const dsc_burst_layout *layout, size_t index)
{
    const size_t cell = dsc_beacon_cells(layout) + index;
    return layout->beacons == 1 || cell < layout->second_beacon ? cell
                                                                : cell + dsc_beacon_cells(layout);
}

static inline size_t dsc_pilot_place(const dsc_burst_layout *layout)
{
    return layout->cell / 2;
}

/* The position of a data symbol in its pilot block, skipping the pilot. */
static inline size_t dsc_place_in_cell(const dsc_burst_layout *layout, size_t data_symbol)
{
    return data_symbol + (data_symbol >= dsc_pilot_place(layout));
}

#endif
