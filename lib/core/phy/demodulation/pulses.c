/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/pulses.h"

#include "phy/patterns.h"

/* Power up to this multiple of the median is taken for fading. Rayleigh fading exceeds 4 times its
 * median power for 6% of the time, and 10 times for 0.1%. */
#define PEAK_OF_A_FADE 4.0F
/* The usual level is taken to be within this factor of the preamble's power, since a preamble is
 * seldom decoded in a deeper fade. */
#define DEEPEST_FADE 8.0F
/* A pilot block with over this multiple of its expected power was hit by an impulse. Noise alone
 * exceeds it in about three of a million blocks of 24 symbols. */
#define LOUD_CELL 2.2F
/* In and beside such a block, a symbol whose local power is over LOUD_SYMBOLS times the expected is
 * scaled down. So are the others, if their mean is over LOUD_REST times. False alarms cost little
 * here, since they affect few symbols. */
#define LOUD_SYMBOLS 3.0F
#define LOUD_REST 1.6F
#define REACH 2 /* symbols averaged to either side: the matched filter's main lobes */

static void measure_levels(const dsc_pulse_finder *finder)
{
    for (size_t cell = 0; cell < finder->cells; cell++)
        finder->levels[cell] =
            (float)dsc_mean_power(finder->symbols + cell * finder->cell, finder->cell);
}

void dsc_doubt_loud_cells(const dsc_pulse_finder *finder, size_t beacon_cell)
{
    measure_levels(finder);
    const float usual = fminf(dsc_rough_median(finder->levels, finder->cells),
                              DEEPEST_FADE * finder->levels[beacon_cell]);
    /* A burst that is mostly zeros, as after an overflow, has no usual level. */
    const float limit = PEAK_OF_A_FADE * fmaxf(usual, finder->levels[beacon_cell] / DEEPEST_FADE);
    for (size_t cell = 0; cell < finder->cells; cell++) {
        const float ratio =
            limit > 0 && finder->levels[cell] > limit ? limit / finder->levels[cell] : 1;
        finder->trust[cell] = ratio * ratio * ratio;
    }
}

bool dsc_find_struck_cells(const dsc_pulse_finder *finder, const dsc_complex *gains,
                           double noise_power)
{
    measure_levels(finder);
    const float noise = (float)noise_power;
    bool is_any = false;
    for (size_t cell = 0; cell < finder->cells; cell++) {
        const float expected = dsc_power(gains[cell]) + noise;
        const bool is_struck = finder->levels[cell] > LOUD_CELL * expected;
        finder->trust[cell] = is_struck ? noise / (noise + finder->levels[cell] - expected) : 1;
        is_any = is_any || is_struck;
    }
    return is_any;
}

static float power_around(const dsc_pulse_finder *finder, size_t symbol)
{
    const size_t first = symbol > REACH ? symbol - REACH : 0;
    const size_t count = finder->cells * finder->cell;
    const size_t end = symbol + REACH < count ? symbol + REACH + 1 : count;
    return (float)dsc_mean_power(finder->symbols + first, end - first);
}

bool dsc_weigh_symbols(const dsc_pulse_finder *finder, size_t cell, dsc_complex gain,
                       double noise_power, float *factors)
{
    const float *trust = finder->trust + cell;
    if (trust[0] == 1 && (cell == 0 || trust[-1] == 1) &&
        (cell + 1 == finder->cells || trust[1] == 1))
        return false;
    const float noise = (float)noise_power;
    const float expected = dsc_power(gain) + noise;
    float powers[DSC_LONGEST_CELL];
    float rest = 0;
    float resting = 0;
    for (size_t i = 0; i < finder->cell; i++) {
        powers[i] = power_around(finder, cell * finder->cell + i);
        rest += powers[i] > LOUD_SYMBOLS * expected ? 0 : powers[i];
        resting += powers[i] > LOUD_SYMBOLS * expected ? 0 : 1;
    }
    const float quietest = rest > LOUD_REST * expected * resting ? rest / resting : expected;
    for (size_t i = 0; i < finder->cell; i++) {
        const float level = powers[i] > LOUD_SYMBOLS * expected ? powers[i] : quietest;
        factors[i] = sqrtf(noise / (noise + level - expected));
    }
    return true;
}
