#include "codes/incremental/designs.h"

#include <math.h>

/* Each is used up to a crossover not far above its own, since it suffers more from side information
 * that is worse than planned than from better. */
static const struct {
    double own, highest;
} crossovers[DSC_DESIGNS] = {
    {NAN, 0},     {0.012, 0.02}, {0.04, 0.052}, {0.07, 0.082},  {0.1, 0.125},  {0.2, 0.23},
    {0.3, 0.34},  {0.5, 1},      {NAN, 0},      {0.012, 0.022}, {0.05, 0.068}, {0.1, 0.12},
    {0.15, 0.17}, {0.21, 0.24},  {0.3, 0.35},   {0.5, 1},
};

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

double dsc_design_crossover(unsigned design)
{
    return crossovers[design].own;
}

bool dsc_design_is_dense(unsigned design)
{
    return design >= DSC_FIRST_DENSE_DESIGN;
}
