/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/chart_search.h"

#include "base/fail.h"
#include "channel/entropy.h"
#include "codes/incremental/designs.h"
#include "tools/density_evolution.h"
#include "tools/design_brief.h"

#include <math.h>

/* Designs that were made for points further off than this never win. */
#define CROSSOVER_RATIO 2.5
#define CAPACITY_DISTANCE 0.2

/* In iterations. The light designs are charted near their threshold, and are given a margin. */
#define LIGHT_PATIENCE 40

#define LEAST_GAIN 0.002 /* in efficiency */

static bool is_near(unsigned design, double crossover, double capacity)
{
    return fabs(log(dsc_design_crossover(design) / crossover)) < log(CROSSOVER_RATIO) &&
           (dsc_family_of(design) == DSC_LIGHT ||
            fabs(dsc_design_capacity(design) - capacity) < CAPACITY_DISTANCE);
}

static bool decodes(const dsc_density_rules *rules, unsigned design, dsc_operating_point point,
                    double efficiency)
{
    const dsc_design_brief brief = dsc_brief_of(design);
    point.bad_luck = brief.aims[0].bad_luck;
    point.length /= efficiency;
    const double most = brief.family == DSC_LIGHT ? LIGHT_PATIENCE : brief.budget;
    return dsc_evolve(rules, &dsc_designs[design], &point, most) <= most;
}

/* Each design in turn may raise the best efficiency so far. */
static dsc_chart_cell best_design(const dsc_density_rules *rules, dsc_design_family family,
                                  double crossover, double capacity, const dsc_density *channel)
{
    const dsc_operating_point at_the_limit = {crossover, 0, *channel,
                                              dsc_binary_entropy(crossover) / capacity};
    unsigned best = DSC_PLAIN_DESIGNS;
    double efficiency = 0.2;
    for (unsigned design = DSC_PLAIN_DESIGNS; design < DSC_DESIGNS; design++) {
        if (dsc_family_of(design) != family || !is_near(design, crossover, capacity) ||
            !decodes(rules, design, at_the_limit, efficiency + LEAST_GAIN))
            continue;
        best = design;
        efficiency += LEAST_GAIN;
        for (int doublings = 8; doublings >= 0; doublings--) {
            const double higher = efficiency + ldexp(LEAST_GAIN, doublings);
            if (higher < 1 && decodes(rules, design, at_the_limit, higher))
                efficiency = higher;
        }
    }
    return (dsc_chart_cell){best, efficiency};
}

dsc_status dsc_search_chart_row(int number, dsc_chart_row *row)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_CHART_ROWS - 1));
    dsc_density_rules rules;
    dsc_density_rules_init(&rules);
    row->channel = dsc_chart_channel((unsigned)number);
    const double capacity = row->channel.capacity;
    const dsc_density channel = dsc_bpsk_density(&rules, capacity, !row->channel.is_even);
    for (unsigned column = 0; column < DSC_CHART_COLUMNS; column++)
        row->designs[column] =
            best_design(&rules, DSC_GRADED, dsc_chart_crossover(column), capacity, &channel).design;
    return DSC_OK;
}

dsc_status dsc_search_light_chart_row(int number, dsc_efficiency_row *row)
{
    DSC_TRY(dsc_check_range("number", number, 0, DSC_EFFICIENCY_CHART_ROWS - 1));
    dsc_density_rules rules;
    dsc_density_rules_init(&rules);
    row->capacity = dsc_design_capacity(DSC_PLAIN_DESIGNS + (unsigned)number * DSC_GRID_CROSSOVERS);
    const dsc_density channel = dsc_bpsk_density(&rules, row->capacity, true);
    for (unsigned column = 0; column < DSC_GRID_CROSSOVERS; column++) {
        const double crossover = dsc_design_crossover(DSC_PLAIN_DESIGNS + column);
        row->cells[column] = best_design(&rules, DSC_LIGHT, crossover, row->capacity, &channel);
        row->cells[column].design -= DSC_FIRST_LIGHT_DESIGN;
    }
    return DSC_OK;
}
