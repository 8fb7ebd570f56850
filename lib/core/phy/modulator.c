/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/modulator.h"

#include "base/fail.h"
#include "phy/stream/resampler.h"

#include <string.h>

#define PULSE_SYMBOLS (2 * (size_t)DSC_PULSE_REACH)
/* The output is scaled so that symbols whose |I| and |Q| are within this never take a sample past
 * the amplitude. It covers the outer points of 32QAM, at 5 / sqrt(20). */
#define SAFE_PART 1.12F
/* Symbols are limited to this |I| and |Q|. Shaped constellations exceed SAFE_PART, but so seldom in
 * a row that clipping the few samples costs nothing. So all constellations share one mean power and
 * one peak. */
#define LARGEST_PART 1.5F

static size_t phases_for(double sps)
{
    return sps == floor(sps) ? (size_t)sps : DSC_MODULATOR_PHASES;
}

static double tap_of(size_t phases, size_t phase, size_t i)
{
    return dsc_pulse(DSC_PULSE_REACH - 1 - (double)i + (double)phase / (double)phases);
}

/* The pulse filter's worst-case peak gain, over all phases and symbol sequences. */
static double worst_gain(size_t phases)
{
    double worst = 0;
    for (size_t phase = 0; phase < phases; phase++) {
        double gain = 0;
        for (size_t i = 0; i < PULSE_SYMBOLS; i++)
            gain += fabs(tap_of(phases, phase, i));
        worst = fmax(worst, gain);
    }
    return worst;
}

double dsc_burst_power(double sps)
{
    return pow(worst_gain(phases_for(sps)) * SAFE_PART, -2);
}

dsc_status dsc_modulator_init(dsc_modulator *modulator, double sps, double amplitude,
                              size_t most_symbols, dsc_pool *pool)
{
    DSC_TRY(dsc_check_sps(sps));
    DSC_TRY(dsc_check_range("amplitude", amplitude, 1e-6, 1));
    const size_t phases = modulator->phases = phases_for(sps);
    modulator->sps = sps;
    modulator->amplitude = (float)amplitude;
    const float scale = (float)(amplitude / worst_gain(phases) / SAFE_PART);
    for (size_t phase = 0; phase < phases; phase++)
        for (size_t i = 0; i < PULSE_SYMBOLS; i++)
            modulator->taps[phase][i] = (float)tap_of(phases, phase, i) * scale;
    dsc_complex *padded =
        DSC_TAKE(pool, dsc_complex, most_symbols + 2 * PULSE_SYMBOLS + DSC_LONGEST_PILOT_BLOCK);
    modulator->samples = DSC_TAKE(pool, dsc_complex, most_symbols * (size_t)ceil(sps));
    DSC_TRY(dsc_pool_status(pool));
    modulator->symbols = padded + PULSE_SYMBOLS;
    return DSC_OK;
}

static void place_payload(const dsc_burst_patterns *patterns, const dsc_burst_layout *layout,
                          const dsc_complex *payload, dsc_complex *symbols)
{
    const size_t in_a_block = layout->pilot_block - 1;
    for (size_t first = 0, index = 0; first < layout->payload_symbols;
         first += in_a_block, index++) {
        dsc_complex *pilot_block = symbols + dsc_payload_block(layout, index) * layout->pilot_block;
        memcpy(pilot_block, dsc_block_scrambler(patterns, index * layout->pilot_block),
               layout->pilot_block * sizeof *pilot_block);
        for (size_t i = 0; i < in_a_block && first + i < layout->payload_symbols; i++) {
            const size_t place = dsc_position_in_block(layout, i);
            pilot_block[place] =
                dsc_times(pilot_block[place], dsc_clipped(payload[first + i], LARGEST_PART));
        }
    }
}

/* With a whole number of samples for each symbol, each phase is a filter of its own. */
static void shape_whole(const dsc_modulator *modulator, const dsc_complex *symbols, size_t count)
{
    enum { STRETCH = 256 };
    const size_t phases = modulator->phases;
    for (size_t first = 0; first < count / phases; first += STRETCH) {
        const size_t length = count / phases - first < STRETCH ? count / phases - first : STRETCH;
        for (size_t phase = 0; phase < phases; phase++) {
            dsc_complex filtered[STRETCH];
            dsc_fir(symbols + first, modulator->taps[phase], PULSE_SYMBOLS, length, filtered);
            for (size_t i = 0; i < length; i++)
                modulator->samples[(first + i) * phases + phase] = filtered[i];
        }
    }
}

static void shape_fractional(const dsc_modulator *modulator, const dsc_complex *symbols,
                             size_t count)
{
    const double step = (double)modulator->phases / modulator->sps;
    for (size_t i = 0, symbol = 0; i < count; i++) {
        size_t phase = (size_t)(step * (double)i) - symbol * modulator->phases;
        if (phase >= modulator->phases) {
            phase -= modulator->phases;
            symbol++;
        }
        modulator->samples[i] = dsc_filter(symbols + symbol, modulator->taps[phase], PULSE_SYMBOLS);
    }
}

size_t dsc_modulate(const dsc_modulator *modulator, const dsc_burst_patterns *patterns,
                    const dsc_burst_layout *layout, const dsc_complex *payload, size_t ramp,
                    size_t guard)
{
    place_payload(patterns, layout, payload, modulator->symbols);
    memset(modulator->symbols + layout->symbols, 0, PULSE_SYMBOLS * sizeof(dsc_complex));

    const dsc_complex *first = modulator->symbols + 1 - DSC_PULSE_REACH - ramp;
    const size_t count = (size_t)((double)(layout->symbols + 2 * ramp) * modulator->sps);
    const size_t silence = (size_t)((double)guard * modulator->sps);
    ((double)modulator->phases == modulator->sps ? shape_whole : shape_fractional)(modulator, first,
                                                                                   count);
    dsc_clip_all(modulator->samples, count, modulator->amplitude);
    memset(modulator->samples + count, 0, silence * sizeof(dsc_complex));
    return count + silence;
}
