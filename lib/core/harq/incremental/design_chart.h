/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which graded design a link should use. A design loses 0.5% for each 0.01 by which a coded bit's
 * capacity is off, but one that was made for another crossover often fits between. */
#ifndef DSC_HARQ_INCREMENTAL_DESIGN_CHART_H
#define DSC_HARQ_INCREMENTAL_DESIGN_CHART_H

#include "codes/incremental/design.h"

#include <stdbool.h>

/* How coded bits are heard. They are even on QPSK without fading. Otherwise some are much surer
 * than the rest, which gives the decoder an easier end. */
typedef struct {
    double capacity; /* of one, on average */
    bool is_even;
} dsc_bit_channel;

/* The chart has a row for each channel, and a column at and between each crossover of the grid. */
#define DSC_CHART_CAPACITIES 28
#define DSC_CHART_ROWS (2 * DSC_CHART_CAPACITIES)
#define DSC_CHART_COLUMNS (2 * DSC_GRID_CROSSOVERS - 1)

dsc_bit_channel dsc_chart_channel(unsigned row);
double dsc_chart_crossover(unsigned column);

/* `entropy` is a source bit's. */
unsigned dsc_charted_design(double entropy, dsc_bit_channel channel);

#endif
