/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/design_chart.h"

#include "channel/entropy.h"
#include "codes/incremental/designs.h"

#include <math.h>

/* The rows' capacities per coded bit, 0.16 to 0.97. design_chart.inc is generated for this grid. */
#define LEAST_CAPACITY 0.16
#define CAPACITY_STEP 0.03

static const uint8_t chart[DSC_CHART_ROWS][DSC_CHART_COLUMNS] = {
#include "harq/incremental/design_chart.inc"
};

dsc_bit_channel dsc_chart_channel(unsigned row)
{
    return (dsc_bit_channel){LEAST_CAPACITY + CAPACITY_STEP * (row % DSC_CHART_CAPACITIES),
                             row >= DSC_CHART_CAPACITIES};
}

double dsc_chart_crossover(unsigned column)
{
    return sqrt(dsc_design_crossover(DSC_PLAIN_DESIGNS + column / 2) *
                dsc_design_crossover(DSC_PLAIN_DESIGNS + (column + 1) / 2));
}

unsigned dsc_charted_design(double entropy, dsc_bit_channel channel)
{
    const double crossover = dsc_crossover_of_entropy(entropy);
    unsigned column = 0;
    while (column + 1 < DSC_CHART_COLUMNS &&
           crossover * crossover > dsc_chart_crossover(column) * dsc_chart_crossover(column + 1))
        column++;
    const double steps = round((channel.capacity - LEAST_CAPACITY) / CAPACITY_STEP);
    const unsigned row = (unsigned)fmin(fmax(steps, 0), DSC_CHART_CAPACITIES - 1);
    return chart[row + (channel.is_even ? DSC_CHART_CAPACITIES : 0)][column];
}
