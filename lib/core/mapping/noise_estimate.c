/* The most likely noise power is the one that equals the residual computed under it. Expectation
 * maximisation would crawl there for dense constellations in much noise, so take secant steps. */
#include "mapping/demapper.h"

#include <math.h>

/* 2,048 symbols or more give 0.1 to 0.3 dB, and the decoder does not feel three times that. */
#define SAMPLED_ROWS 128
#define MAX_STEPS 12
#define SETTLED 0.01
#define STEEPEST 0.95

double dsc_estimate_noise(const dsc_observation *observation, const dsc_demapper_kernels *kernels)
{
    const size_t stride = observation->rows > SAMPLED_ROWS ? observation->rows / SAMPLED_ROWS : 1;
    double estimate = DSC_LEAST_NOISE;
    double step = 0;
    double previous_residual = 0;
    for (int i = 0; i < MAX_STEPS; i++) {
        const dsc_power_sum sum = kernels->residual(observation, stride, (float)estimate);
        if (sum.usable == 0)
            return 1;
        const double residual = fmax(sum.sum / sum.usable, DSC_LEAST_NOISE);
        const double slope = i == 0 ? 0 : (residual - previous_residual) / step;
        step = (residual - estimate) / (1 - fmin(fmax(slope, 0), STEEPEST));
        step = i == 0 ? step : fmin(fmax(step, -estimate / 2), estimate);
        estimate += step;
        previous_residual = residual;
        if (fabs(step) < SETTLED * estimate)
            break;
    }
    return estimate;
}
