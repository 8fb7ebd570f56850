/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where everything is in a burst of either air format.
 *
 * A burst is cells. A beacon of whole cells leads it, and a second may lie further on. Each payload
 * cell has a pilot in its middle. */
#ifndef DSC_PHY_BURST_LAYOUT_H
#define DSC_PHY_BURST_LAYOUT_H

#include "phy/patterns.h"

typedef struct {
    size_t payload_symbols;
    size_t cell, beacon; /* symbols in each */
    int beacons;
    size_t second_beacon; /* its first cell */
    size_t cells;
    size_t symbols; /* in all: the last cell may be cut short */
} dsc_burst_layout;

static inline size_t dsc_beacon_cells(const dsc_burst_layout *layout)
{
    return layout->beacon / layout->cell;
}

static inline size_t dsc_beacon_start(const dsc_burst_layout *layout, int beacon)
{
    return beacon == 0 ? 0 : layout->second_beacon * layout->cell;
}

/* The burst's cell that holds cell `index` of the payload. */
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

static inline size_t dsc_place_in_cell(const dsc_burst_layout *layout, size_t data_symbol)
{
    return data_symbol + (data_symbol >= dsc_pilot_place(layout));
}

#endif
