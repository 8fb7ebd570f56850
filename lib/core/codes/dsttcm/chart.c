/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/entropy.h"
#include "codes/dsttcm/nested_pattern.h"
#include "codes/incremental/designs.h"

static const struct {
    double capacity; /* of a coded bit */
    struct {
        unsigned design; /* from the first of DSTTCM's */
        double efficiency;
    } cells[DSC_GRID_CROSSOVERS];
} chart[DSC_DSTTCM_CHART_ROWS] = {
#include "codes/dsttcm/chart.inc"
};

static double log_entropy_of(unsigned column)
{
    return log(dsc_binary_entropy(dsc_design_crossover(DSC_PLAIN_DESIGNS + column)));
}

/* The efficiency changes fast with the entropy, so it is interpolated. */
dsc_dsttcm_choice dsc_choose_dsttcm_design(double entropy, double capacity)
{
    unsigned row = 0;
    while (row + 1 < DSC_DSTTCM_CHART_ROWS &&
           2 * capacity > chart[row].capacity + chart[row + 1].capacity)
        row++;
    const double level = log(fmin(fmax(entropy, 1e-6), 1));
    unsigned below = 0;
    while (below + 2 < DSC_GRID_CROSSOVERS && level > log_entropy_of(below + 1))
        below++;
    const double along =
        (level - log_entropy_of(below)) / (log_entropy_of(below + 1) - log_entropy_of(below));
    const unsigned column = below + (along > 0.5);
    return (dsc_dsttcm_choice){DSC_FIRST_DSTTCM_DESIGN + chart[row].cells[column].design,
                               row * DSC_GRID_CROSSOVERS + column,
                               pow(chart[row].cells[below].efficiency, 1 - along) *
                                   pow(chart[row].cells[below + 1].efficiency, along)};
}
