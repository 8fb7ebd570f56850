/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The most likely noise power is the one that equals the residual computed under it. Expectation
 * maximisation would crawl there for dense constellations in much noise, so take secant steps. */
#include "mapping/demapper.h"

#include <math.h>

/* 2,048 symbols or more give 0.1 to 0.3 dB, and the decoder does not feel three times that. */
#define SAMPLED_ROWS 128
/* The first steps are far off anyway, and so look at this many times fewer. */
#define COARSE 4
#define MAX_STEPS 12
#define SETTLED 0.01
#define STEEPEST 0.95

typedef struct {
    double estimate;
    double
        slope; /* of the residual against it, which is the share of information that is missing */
    double usable;
} search;

/* False if no symbol that it looked at was usable. */
static bool settle(const dsc_observation *observation, const dsc_demapper_kernels *kernels,
                   size_t stride, search *at)
{
    double step = 0;
    double previous_residual = 0;
    for (int i = 0; i < MAX_STEPS; i++) {
        const dsc_power_sum sum = kernels->residual(observation, stride, (float)at->estimate);
        if (sum.usable == 0)
            return false;
        at->usable = sum.usable;
        const double residual = fmax(sum.sum / sum.usable, DSC_LEAST_NOISE);
        if (i > 0)
            at->slope = fmin(fmax((residual - previous_residual) / step, 0), STEEPEST);
        step = (residual - at->estimate) / (1 - at->slope);
        if (at->estimate > DSC_LEAST_NOISE)
            step = fmin(fmax(step, -at->estimate / 2), at->estimate);
        at->estimate += step;
        previous_residual = residual;
        if (fabs(step) < SETTLED * at->estimate)
            break;
    }
    return true;
}

dsc_noise_estimate dsc_estimate_noise(const dsc_observation *observation,
                                      const dsc_demapper_kernels *kernels)
{
    const size_t stride = observation->rows > SAMPLED_ROWS ? observation->rows / SAMPLED_ROWS : 1;
    search at = {DSC_LEAST_NOISE, 0, 0};
    if (observation->rows >= SAMPLED_ROWS)
        settle(observation, kernels, COARSE * stride, &at);
    if (!settle(observation, kernels, stride, &at))
        return (dsc_noise_estimate){1, 0};
    return (dsc_noise_estimate){at.estimate, at.usable * (1 - at.slope)};
}
