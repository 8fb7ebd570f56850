/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/known_symbols.h"

#include <string.h>

/* Distortion is ignored below these fractions of the noise power and of the signal power. The first
 * costs 0.17 dB, and the second as much at an SNR of 23 dB. */
#define FAINTEST_IN_NOISE 0.04
#define FAINTEST_IN_SIGNAL 2e-4

size_t dsc_payload_cells(const dsc_burst_in_hand *burst)
{
    size_t count = burst->layout->cells - burst->layout->beacons * dsc_beacon_cells(burst->layout);
    while (count > 0 && dsc_payload_cell(burst->layout, count - 1) >= burst->cells)
        count--;
    return count;
}

dsc_pilot dsc_pilot_of(const dsc_burst_in_hand *burst, size_t index)
{
    const dsc_burst_layout *layout = burst->layout;
    const size_t cell = dsc_payload_cell(layout, index);
    const size_t place = cell * layout->cell + dsc_pilot_place(layout);
    const dsc_complex *scrambler = dsc_cell_scrambler(burst->tools->patterns, index * layout->cell);
    return (dsc_pilot){cell, place,
                       place < layout->symbols ? scrambler[dsc_pilot_place(layout)]
                                               : (dsc_complex){0, 0}};
}

double dsc_measure_cells(const dsc_burst_in_hand *burst)
{
    const dsc_demodulator *tools = burst->tools;
    const dsc_smoother *smoother = &tools->smoother;
    const size_t length = burst->layout->cell;
    memset(smoother->sums, 0, burst->cells * sizeof *smoother->sums);
    memset(smoother->weights, 0, burst->cells * sizeof *smoother->weights);
    for (size_t index = dsc_payload_cells(burst); index-- > 0;) {
        const dsc_pilot at = dsc_pilot_of(burst, index);
        smoother->sums[at.cell] = dsc_scaled(
            dsc_times(tools->symbols[at.place], dsc_conjugate(at.value)), tools->trust[at.cell]);
        smoother->weights[at.cell] = tools->trust[at.cell] * dsc_power(at.value);
    }

    double unexplained = 0;
    double trusted = 1e-30;
    for (int beacon = 0; beacon < burst->beacons; beacon++) {
        const size_t start = dsc_beacon_start(burst->layout, beacon);
        for (size_t i = 0, cell = start / length; i < burst->layout->beacon; i += length, cell++) {
            const dsc_complex *symbols = tools->symbols + start + i;
            const dsc_complex sum = dsc_correlate(symbols, tools->beacons[beacon] + i, length);
            const float trust = tools->trust[cell];
            smoother->sums[cell] = dsc_scaled(sum, trust);
            smoother->weights[cell] = trust * (float)length;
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
    burst->noise_power = dsc_measure_cells(burst);
    dsc_smooth(&burst->tools->smoother, burst->cells, burst->noise_power);
}

double dsc_mean_gain_power(const dsc_burst_in_hand *burst)
{
    const dsc_complex *gains = burst->tools->smoother.sums;
    return dsc_correlate(gains, gains, burst->cells).re / (double)burst->cells + 1e-30;
}

double dsc_faintest_distortion(const dsc_burst_in_hand *burst)
{
    return fmax(FAINTEST_IN_NOISE * burst->noise_power,
                FAINTEST_IN_SIGNAL * dsc_mean_gain_power(burst));
}
