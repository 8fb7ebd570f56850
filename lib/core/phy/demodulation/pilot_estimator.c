/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/pilot_estimator.h"

#include <string.h>

/* Distortion is ignored below these fractions of the noise power and of the signal power. The first
 * costs 0.17 dB, and the second as much at an SNR of 23 dB. */
#define FAINTEST_IN_NOISE 0.04
#define FAINTEST_IN_SIGNAL 2e-4

size_t dsc_payload_blocks(const dsc_burst_in_hand *burst)
{
    size_t count =
        burst->layout->pilot_blocks - burst->layout->preambles * dsc_preamble_blocks(burst->layout);
    while (count > 0 && dsc_payload_block(burst->layout, count - 1) >= burst->pilot_blocks)
        count--;
    return count;
}

dsc_pilot dsc_pilot_of(const dsc_burst_in_hand *burst, size_t index)
{
    const dsc_burst_layout *layout = burst->layout;
    const size_t pilot_block = dsc_payload_block(layout, index);
    const size_t place = pilot_block * layout->pilot_block + dsc_pilot_position(layout);
    const dsc_complex *scrambler =
        dsc_block_scrambler(burst->tools->patterns, index * layout->pilot_block);
    return (dsc_pilot){pilot_block, place,
                       place < layout->symbols ? scrambler[dsc_pilot_position(layout)]
                                               : (dsc_complex){0, 0}};
}

double dsc_measure_blocks(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const dsc_smoother *smoother = &tools->smoother;
    const size_t length = burst->layout->pilot_block;
    memset(smoother->sums, 0, burst->pilot_blocks * sizeof *smoother->sums);
    memset(smoother->weights, 0, burst->pilot_blocks * sizeof *smoother->weights);
    for (size_t index = dsc_payload_blocks(burst); index-- > 0;) {
        const dsc_pilot at = dsc_pilot_of(burst, index);
        smoother->sums[at.pilot_block] =
            dsc_scaled(dsc_times(tools->symbols[at.place], dsc_conjugate(at.value)),
                       tools->trust[at.pilot_block]);
        smoother->weights[at.pilot_block] = tools->trust[at.pilot_block] * dsc_power(at.value);
    }

    double unexplained = 0;
    double trusted = 1e-30;
    for (int preamble = 0; preamble < burst->preambles; preamble++) {
        const size_t start = dsc_preamble_start(burst->layout, preamble);
        for (size_t i = 0, pilot_block = start / length; i < burst->layout->preamble;
             i += length, pilot_block++) {
            const dsc_complex *symbols = tools->symbols + start + i;
            const dsc_complex sum = dsc_correlate(symbols, tools->preambles[preamble] + i, length);
            const float trust = tools->trust[pilot_block];
            smoother->sums[pilot_block] = dsc_scaled(sum, trust);
            smoother->weights[pilot_block] = trust * (float)length;
            unexplained +=
                trust * trust *
                (dsc_correlate(symbols, symbols, length).re - dsc_power(sum) / (float)length);
            trusted += trust * trust * (float)(length - 1);
        }
    }
    return fmax(unexplained / trusted, 1e-12);
}

void dsc_track_gains(dsc_burst_in_hand *burst)
{
    burst->noise_power = dsc_measure_blocks(burst);
    const dsc_smoothing fit =
        dsc_smooth(&burst->tools->smoother, burst->pilot_blocks, burst->noise_power);
    const double known = (double)burst->layout->preamble * burst->preambles;
    burst->whole_noise_power = (known * burst->noise_power + fit.measurements * fit.noise_power) /
                               (known + fit.measurements);
}

double dsc_mean_gain_power(const dsc_burst_in_hand *burst)
{
    const dsc_complex *gains = burst->tools->smoother.sums;
    return dsc_correlate(gains, gains, burst->pilot_blocks).re / (double)burst->pilot_blocks +
           1e-30;
}

double dsc_faintest_distortion(const dsc_burst_in_hand *burst)
{
    return fmax(FAINTEST_IN_NOISE * burst->noise_power,
                FAINTEST_IN_SIGNAL * dsc_mean_gain_power(burst));
}
