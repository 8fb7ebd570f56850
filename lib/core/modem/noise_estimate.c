/* Expectation maximisation: the residual under one noise power is the next estimate. From zero it
 * rises to the most likely value, by steps that shrink geometrically. */
#include "modem/demapper.h"

#include <math.h>

/* 2,048 symbols or more give 0.1 to 0.3 dB, and the decoder does not feel three times that. */
#define SAMPLED_ROWS 128
#define MAX_STEPS 20
#define SETTLED 0.003

double dsc_estimate_noise(const dsc_observation *observation, const dsc_demapper_kernels *kernels)
{
    const size_t stride = observation->rows > SAMPLED_ROWS ? observation->rows / SAMPLED_ROWS : 1;
    double estimate = DSC_LEAST_NOISE;
    for (int step = 0; step < MAX_STEPS; step++) {
        const dsc_power_sum residual = kernels->residual(observation, stride, (float)estimate);
        if (residual.usable == 0)
            return 1;
        const double previous = estimate;
        estimate = fmax(residual.sum / residual.usable, DSC_LEAST_NOISE);
        if (estimate - previous < SETTLED * estimate)
            break;
    }
    return estimate;
}
