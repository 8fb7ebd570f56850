#include "mapping/gain_refiner.h"

/* Errors in the gains below this share of the noise cost about 0.02 dB. */
#define WORTH_DECODING_AGAIN 0.005

void dsc_gain_refiner_allocate(dsc_gain_refiner *refiner, size_t rows, const uint32_t *air_row,
                               dsc_pool *pool)
{
    *refiner = (dsc_gain_refiner){.rows = rows, .air_row = air_row};
    refiner->moments = DSC_TAKE(pool, dsc_row, 3 * rows);
    refiner->gains = DSC_TAKE(pool, dsc_complex, rows * DSC_LANES);
    dsc_smoother_allocate(&refiner->smoother, rows, pool);
}

/* The slope of the likelihood against the gain, and its variance, make one Newton step. */
static void measure_error(const dsc_gain_refiner *refiner, size_t row, const dsc_complex *symbols)
{
    const dsc_row *moments = &refiner->moments[3 * row];
    const size_t cell = refiner->air_row[row];
    dsc_complex sum = {0, 0};
    float weight = 0;
    for (size_t lane = 0, i = cell * DSC_LANES; lane < DSC_LANES; lane++, i++) {
        const dsc_complex mean = {moments[0].lane[lane], moments[1].lane[lane]};
        const dsc_complex score = dsc_minus(dsc_times(symbols[i], dsc_conjugate(mean)),
                                            dsc_scaled(refiner->gains[i], moments[2].lane[lane]));
        if (isfinite(dsc_power(score))) {
            sum = dsc_plus(sum, score);
            weight += dsc_power(mean);
        }
    }
    refiner->smoother.sums[cell] = sum;
    refiner->smoother.weights[cell] = weight;
}

bool dsc_refine_gains(const dsc_gain_refiner *refiner, const dsc_complex *symbols,
                      const dsc_complex *gains, double noise_power)
{
    const size_t count = refiner->rows * DSC_LANES;
    for (size_t i = 0; i < count; i++)
        refiner->gains[i] = gains ? gains[i] : (dsc_complex){1, 0};
    for (size_t row = 0; row < refiner->rows; row++)
        measure_error(refiner, row, symbols);
    dsc_smooth(&refiner->smoother, refiner->rows, noise_power);

    double change = 0;
    for (size_t i = 0; i < count; i += DSC_LANES) {
        dsc_complex errors[DSC_LANES];
        dsc_smoother_gains(&refiner->smoother, refiner->rows, i / DSC_LANES, DSC_LANES, errors);
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            refiner->gains[i + lane] = dsc_plus(refiner->gains[i + lane], errors[lane]);
            change += dsc_power(errors[lane]);
        }
    }
    return change > WORTH_DECODING_AGAIN * noise_power * (double)count;
}
