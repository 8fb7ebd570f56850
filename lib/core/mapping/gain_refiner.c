/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/gain_refiner.h"

/* Errors in the gains below this share of the noise cost about 0.02 dB. */
#define WORTH_DECODING_AGAIN 0.005

/* What the first estimate rests on, in known symbols: a pilot for every two rows or so, and a
 * preamble before the first. It keeps a few undecoded symbols from spoiling good gains. */
#define PILOTS_IN_A_ROW 0.5F
#define PREAMBLE_SYMBOLS 32

void dsc_gain_refiner_allocate(dsc_gain_refiner *refiner, size_t rows, const uint32_t *air_row,
                               dsc_pool *pool)
{
    *refiner = (dsc_gain_refiner){.rows = rows, .air_row = air_row};
    refiner->moments = DSC_TAKE(pool, dsc_row, 3 * rows);
    refiner->gains = DSC_TAKE(pool, dsc_complex, rows * DSC_LANES);
    dsc_smoother_allocate(&refiner->smoother, rows, pool);
}

/* The slope of the likelihood against the gain, and its variance, make one Newton step. Returns
 * the sum of the symbols' squared slopes. */
static double measure_error(const dsc_gain_refiner *refiner, size_t row, const dsc_complex *symbols)
{
    const dsc_row *moments = &refiner->moments[3 * row];
    const size_t block = refiner->air_row ? refiner->air_row[row] : row;
    dsc_complex sum = {0, 0};
    float weight = 0;
    double squares = 0;
    for (size_t lane = 0, i = block * DSC_LANES; lane < DSC_LANES; lane++, i++) {
        const dsc_complex mean = {moments[0].lane[lane], moments[1].lane[lane]};
        const dsc_complex score = dsc_minus(dsc_times(symbols[i], dsc_conjugate(mean)),
                                            dsc_scaled(refiner->gains[i], moments[2].lane[lane]));
        if (isfinite(dsc_power(score))) {
            sum = dsc_plus(sum, score);
            weight += dsc_power(mean);
            squares += dsc_power(score);
        }
    }
    refiner->smoother.sums[block] = sum;
    refiner->smoother.weights[block] = weight;
    return squares;
}

static double measure_errors(const dsc_gain_refiner *refiner, const dsc_complex *symbols,
                             const dsc_complex *gains)
{
    for (size_t i = 0; i < refiner->rows * DSC_LANES; i++)
        refiner->gains[i] = gains ? gains[i] : (dsc_complex){1, 0};
    double squares = 0;
    for (size_t row = 0; row < refiner->rows; row++)
        squares += measure_error(refiner, row, symbols);
    return squares;
}

static bool correct_gains(const dsc_gain_refiner *refiner, double noise_power)
{
    const size_t count = refiner->rows * DSC_LANES;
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

bool dsc_refine_gains(const dsc_gain_refiner *refiner, const dsc_complex *symbols,
                      const dsc_complex *gains, double noise_power)
{
    measure_errors(refiner, symbols, gains);
    return correct_gains(refiner, noise_power);
}

const dsc_complex *dsc_refine_gains_undecoded(const dsc_gain_refiner *refiner,
                                              const dsc_observation *observation,
                                              const dsc_demapper_kernels *demapper,
                                              double noise_power)
{
    dsc_gain_refiner used = *refiner;
    used.rows = observation->rows;
    demapper->moments(observation, (float)noise_power, used.moments);
    const double squares = measure_errors(&used, observation->symbols, observation->gains);

    /* Doubt about the points leaves far less information than their energy, and the slopes'
     * variance measures it. */
    float *weights = used.smoother.weights;
    double energy = 0;
    for (size_t row = 0; row < used.rows; row++)
        energy += weights[row];
    const float share = (float)fmin(squares / (noise_power * energy), 1);
    for (size_t row = 0; row < used.rows; row++)
        weights[row] = share * weights[row] + (row == 0 ? PREAMBLE_SYMBOLS : PILOTS_IN_A_ROW);
    correct_gains(&used, noise_power);
    return used.gains;
}
