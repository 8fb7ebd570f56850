/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/incremental/designs.h"

#include <math.h>

/* Each is used up to a crossover not far above its own, since it suffers more from side information
 * that is worse than planned than from better. */
static const struct {
    double own, highest;
} crossovers[DSC_PLAIN_DESIGNS] = {
    {NAN, 0},     {0.012, 0.02}, {0.04, 0.052}, {0.07, 0.082},  {0.1, 0.125},  {0.2, 0.23},
    {0.3, 0.34},  {0.5, 1},      {NAN, 0},      {0.012, 0.022}, {0.05, 0.068}, {0.1, 0.12},
    {0.15, 0.17}, {0.21, 0.24},  {0.3, 0.35},   {0.5, 1},
};

/* The capacities span those at which the link uses each constellation. */
static const double grid_crossovers[DSC_GRID_CROSSOVERS] = {
    0.002, 0.004, 0.008, 0.015, 0.027, 0.045, 0.07, 0.105, 0.15, 0.2, 0.27, 0.36, 0.5};
static const double grid_capacities[DSC_GRID_CAPACITIES] = {0.25, 0.4, 0.55, 0.7, 0.85};
/* A decoder that is short of time takes a small constellation, whose bits each say much. */
#define LIGHT_CAPACITY 0.72

/* The plain designs that they stand in for. */
static const unsigned plain_of_heavy[DSC_FIRST_LIGHT_DESIGN - DSC_FIRST_HEAVY_DESIGN] = {3, 4};

const dsc_design dsc_designs[DSC_DESIGNS] = {
#include "codes/incremental/designs.inc"
};

unsigned dsc_design_for(double crossover, bool dense)
{
    unsigned design = (dense ? DSC_FIRST_DENSE_DESIGN : 0) + !isnan(crossover);
    while (crossover > crossovers[design].highest)
        design++;
    return design;
}

unsigned dsc_heavy_design_for(unsigned plain)
{
    for (unsigned design = DSC_FIRST_HEAVY_DESIGN; design < DSC_FIRST_LIGHT_DESIGN; design++)
        if (plain_of_heavy[design - DSC_FIRST_HEAVY_DESIGN] == plain)
            return design;
    return plain;
}

dsc_design_family dsc_family_of(unsigned design)
{
    return design < DSC_PLAIN_DESIGNS        ? DSC_PLAIN
           : design < DSC_FIRST_HEAVY_DESIGN ? DSC_GRADED
           : design < DSC_FIRST_LIGHT_DESIGN ? DSC_HEAVY
                                             : DSC_LIGHT;
}

double dsc_design_crossover(unsigned design)
{
    if (dsc_family_of(design) == DSC_LIGHT) /* the lowest has none of its own */
        return grid_crossovers[1 + design - DSC_FIRST_LIGHT_DESIGN];
    if (dsc_family_of(design) == DSC_GRADED)
        return grid_crossovers[(design - DSC_PLAIN_DESIGNS) % DSC_GRID_CROSSOVERS];
    return crossovers[design < DSC_PLAIN_DESIGNS ? design
                                                 : plain_of_heavy[design - DSC_FIRST_HEAVY_DESIGN]]
        .own;
}

double dsc_design_capacity(unsigned design)
{
    if (dsc_family_of(design) == DSC_LIGHT)
        return LIGHT_CAPACITY;
    return grid_capacities[(design - DSC_PLAIN_DESIGNS) / DSC_GRID_CROSSOVERS];
}

bool dsc_design_is_dense(unsigned design)
{
    return design >= DSC_FIRST_DENSE_DESIGN && design < DSC_PLAIN_DESIGNS;
}
