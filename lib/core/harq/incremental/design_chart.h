/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lookup table from source entropy and channel to a code design (a degree distribution). A
 * design loses 0.5% for each 0.01 by which the capacity per coded bit differs from its target, but
 * a design made for another crossover often fills the gap. */
#ifndef DSC_HARQ_INCREMENTAL_DESIGN_CHART_H
#define DSC_HARQ_INCREMENTAL_DESIGN_CHART_H

#include "codes/incremental/design.h"

#include <stdbool.h>

/* The channel as the coded bits see it. It `is_even` if all are equally reliable, as on QPSK
 * without fading. Otherwise some are much more reliable, which helps the decoder to finish. */
typedef struct {
    double capacity; /* mean, per coded bit */
    bool is_even;
} dsc_bit_channel;

/* The chart has a row for each channel, and a column at and between each crossover of the grid. */
#define DSC_CHART_CAPACITIES 28
#define DSC_CHART_ROWS (2 * DSC_CHART_CAPACITIES)
#define DSC_CHART_COLUMNS (2 * DSC_GRID_CROSSOVERS - 1)

dsc_bit_channel dsc_chart_channel(unsigned row);
double dsc_chart_crossover(unsigned column);

/* `entropy` is per source bit. */
unsigned dsc_charted_design(double entropy, dsc_bit_channel channel);

#endif
