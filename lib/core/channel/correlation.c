/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/correlation.h"

#include <math.h>

#define GREATEST_ESTIMATE 0.9998

double dsc_correlation_of(double crossover)
{
    return fmax(1 - 2 * crossover, DSC_LEAST_CORRELATION);
}

/* A crossover of 0.175. Trusting the side information too much costs more than too little. */
double dsc_first_correlation(void)
{
    return 0.65;
}

static double bounded(double correlation)
{
    return fmin(fmax(correlation, DSC_LEAST_CORRELATION), GREATEST_ESTIMATE);
}

double dsc_refine_correlation(double correlation, const dsc_evidence *evidence, int iteration)
{
    if (evidence->weight <= 0)
        return DSC_LEAST_CORRELATION;
    if (evidence->information <= 0)
        return correlation;

    /* For side bits this step is the DSTTCM paper's equation 11, which sets the correlation to the
     * mean of s times the posterior. */
    const double step = evidence->slope / evidence->full_information;

    /* It falls short by the share of information that is still missing, so stretch it. After only
     * one iteration that share is overstated. */
    const double shortfall = evidence->full_information / evidence->information;
    const double stretch = iteration == 1 ? 1.5 : fmin(fmax(shortfall, 1), 20);
    return bounded(correlation + fmin(stretch * step, 0.75 * (1 - correlation)));
}

double dsc_refine_expected(double correlation, const dsc_evidence *evidence,
                           dsc_expectation expected)
{
    if (evidence->weight <= 0)
        return DSC_LEAST_CORRELATION;
    const double slope = evidence->slope + (expected.correlation - correlation) / expected.variance;
    const double step = slope / (evidence->information + 1 / expected.variance) / 2;
    return bounded(correlation + fmin(step, 0.5 * (1 - correlation)));
}

double dsc_counted_correlation(const dsc_evidence *evidence)
{
    return evidence->weight > 0 ? fmin(fmax(evidence->agreement / evidence->weight, 0), 1) : 0;
}
