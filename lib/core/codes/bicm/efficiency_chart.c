/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/bicm/efficiency_chart.h"

#include "channel/entropy.h"
#include "codes/dsttcm/nested_pattern.h"
#include "codes/incremental/designs.h"

const dsc_efficiency_chart dsc_dsttcm_chart = {DSC_FIRST_DSTTCM_DESIGN,
                                               {
#include "codes/dsttcm/chart.inc"
                                               }};

const dsc_efficiency_chart dsc_light_chart = {DSC_FIRST_LIGHT_DESIGN,
                                              {
#include "codes/incremental/light_chart.inc"
                                              }};

static double log_entropy_of(unsigned column)
{
    return log(dsc_binary_entropy(dsc_design_crossover(DSC_PLAIN_DESIGNS + column)));
}

/* The efficiency changes fast with the entropy, so it is interpolated. */
dsc_charted_choice dsc_look_up_design(const dsc_efficiency_chart *chart, double entropy,
                                      double capacity)
{
    unsigned row = 0;
    while (row + 1 < DSC_EFFICIENCY_CHART_ROWS &&
           2 * capacity > chart->rows[row].capacity + chart->rows[row + 1].capacity)
        row++;
    const double level = log(fmin(fmax(entropy, 1e-6), 1));
    unsigned below = 0;
    while (below + 2 < DSC_GRID_CROSSOVERS && level > log_entropy_of(below + 1))
        below++;
    const double along =
        (level - log_entropy_of(below)) / (log_entropy_of(below + 1) - log_entropy_of(below));
    const unsigned column = below + (along > 0.5);
    return (dsc_charted_choice){chart->first_design + chart->rows[row].cells[column].design,
                                row * DSC_GRID_CROSSOVERS + column,
                                pow(chart->rows[row].cells[below].efficiency, 1 - along) *
                                    pow(chart->rows[row].cells[below + 1].efficiency, along)};
}
