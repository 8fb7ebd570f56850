/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/impulse_blanker.h"

#include "phy/patterns.h"

/* Power up to this multiple of the median is taken for fading. Rayleigh fading exceeds 4 times its
 * median power for 6% of the time, and 10 times for 0.1%. */
#define PEAK_OF_A_FADE 4.0F
/* The usual level is taken to be within this factor of the preamble's power, since a preamble is
 * seldom decoded in a deeper fade. */
#define DEEPEST_FADE 8.0F
/* A pilot block with over this multiple of its expected power was hit by an impulse. Noise alone
 * exceeds it in about three of a million blocks of 24 symbols. */
#define LOUD_BLOCK 2.2F
/* In and beside such a block, a symbol whose local power is over LOUD_SYMBOLS times the expected is
 * scaled down. So are the others, if their mean is over LOUD_REST times. False alarms cost little
 * here, since they affect few symbols. */
#define LOUD_SYMBOLS 3.0F
#define LOUD_REST 1.6F
#define REACH 2 /* symbols averaged to either side: the matched filter's main lobes */

static void measure_levels(const dsc_impulse_blanker *blanker)
{
    for (size_t pilot_block = 0; pilot_block < blanker->pilot_blocks; pilot_block++)
        blanker->levels[pilot_block] = (float)dsc_mean_power(
            blanker->symbols + pilot_block * blanker->pilot_block, blanker->pilot_block);
}

void dsc_doubt_loud_blocks(const dsc_impulse_blanker *blanker, size_t preamble_block)
{
    measure_levels(blanker);
    const float usual = fminf(dsc_rough_median(blanker->levels, blanker->pilot_blocks),
                              DEEPEST_FADE * blanker->levels[preamble_block]);
    /* A burst that is mostly zeros, as after an overflow, has no usual level. */
    const float limit =
        PEAK_OF_A_FADE * fmaxf(usual, blanker->levels[preamble_block] / DEEPEST_FADE);
    for (size_t pilot_block = 0; pilot_block < blanker->pilot_blocks; pilot_block++) {
        const float ratio = limit > 0 && blanker->levels[pilot_block] > limit
                                ? limit / blanker->levels[pilot_block]
                                : 1;
        blanker->trust[pilot_block] = ratio * ratio * ratio;
    }
}

bool dsc_find_struck_blocks(const dsc_impulse_blanker *blanker, const dsc_complex *gains,
                            double noise_power)
{
    measure_levels(blanker);
    const float noise = (float)noise_power;
    bool is_any = false;
    for (size_t pilot_block = 0; pilot_block < blanker->pilot_blocks; pilot_block++) {
        const float expected = dsc_power(gains[pilot_block]) + noise;
        const bool is_struck = blanker->levels[pilot_block] > LOUD_BLOCK * expected;
        blanker->trust[pilot_block] =
            is_struck ? noise / (noise + blanker->levels[pilot_block] - expected) : 1;
        is_any = is_any || is_struck;
    }
    return is_any;
}

static float power_around(const dsc_impulse_blanker *blanker, size_t symbol)
{
    const size_t first = symbol > REACH ? symbol - REACH : 0;
    const size_t count = blanker->pilot_blocks * blanker->pilot_block;
    const size_t end = symbol + REACH < count ? symbol + REACH + 1 : count;
    return (float)dsc_mean_power(blanker->symbols + first, end - first);
}

bool dsc_weigh_symbols(const dsc_impulse_blanker *blanker, size_t pilot_block, dsc_complex gain,
                       double noise_power, float *factors)
{
    const float *trust = blanker->trust + pilot_block;
    if (trust[0] == 1 && (pilot_block == 0 || trust[-1] == 1) &&
        (pilot_block + 1 == blanker->pilot_blocks || trust[1] == 1))
        return false;
    const float noise = (float)noise_power;
    const float expected = dsc_power(gain) + noise;
    float powers[DSC_LONGEST_PILOT_BLOCK];
    float rest = 0;
    float resting = 0;
    for (size_t i = 0; i < blanker->pilot_block; i++) {
        powers[i] = power_around(blanker, pilot_block * blanker->pilot_block + i);
        rest += powers[i] > LOUD_SYMBOLS * expected ? 0 : powers[i];
        resting += powers[i] > LOUD_SYMBOLS * expected ? 0 : 1;
    }
    const float quietest = rest > LOUD_REST * expected * resting ? rest / resting : expected;
    for (size_t i = 0; i < blanker->pilot_block; i++) {
        const float level = powers[i] > LOUD_SYMBOLS * expected ? powers[i] : quietest;
        factors[i] = sqrtf(noise / (noise + level - expected));
    }
    return true;
}
