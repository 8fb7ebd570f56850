/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/patterns.h"

#include "base/random.h"

#include <string.h>

/* After the values that air format 1's two preambles of 528 symbols use. */
#define PAYLOAD_SCRAMBLER_START 1056

/* For a position after the chirp. Pilots are evenly spaced, and the preamble ends with one. */
static bool is_pilot(const dsc_preamble_shape *shape, size_t place)
{
    const size_t rest = shape->length - shape->chirp;
    const size_t pilots = rest - shape->data;
    const size_t i = place - shape->chirp;
    return (i + 1) * pilots / rest > i * pilots / rest;
}

void dsc_patterns_init(dsc_burst_patterns *patterns, const dsc_preamble_shape *shapes, size_t count)
{
    static const dsc_complex quarter_turns[4] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    dsc_rng rng = dsc_rng_make(0, DSC_FOR_SCRAMBLER);
    for (size_t i = 0; i < DSC_SCRAMBLER_PERIOD; i++)
        patterns->scrambler[i] = quarter_turns[dsc_rng_draw(&rng) % 4];
    memcpy(patterns->scrambler + DSC_SCRAMBLER_PERIOD, patterns->scrambler,
           DSC_LONGEST_PILOT_BLOCK * sizeof(dsc_complex));

    patterns->count = count;
    memcpy(patterns->shapes, shapes, count * sizeof *shapes);
    memset(patterns->known, 0, sizeof patterns->known);
    for (const dsc_preamble_shape *shape = shapes; shape < shapes + count; shape++) {
        dsc_complex *known = patterns->known[shape - shapes];
        for (size_t i = 0; i < shape->chirp; i++) {
            const double from_middle = (double)i - (double)shape->chirp / 2;
            const double turns = from_middle * from_middle / (2 * (double)shape->chirp);
            known[i] = dsc_turned(shape->falls ? -turns : turns);
        }
        for (size_t i = shape->chirp; i < shape->length; i++)
            if (is_pilot(shape, i))
                known[i] = patterns->scrambler[shape->scrambler_start + i];
    }
}

void dsc_fill_preamble(const dsc_burst_patterns *patterns, int shape, const dsc_complex *data,
                       dsc_complex *symbols)
{
    const dsc_complex *scrambler = patterns->scrambler + patterns->shapes[shape].scrambler_start;
    const dsc_complex *known = patterns->known[shape];
    for (size_t i = 0; i < patterns->shapes[shape].length; i++)
        symbols[i] = dsc_power(known[i]) > 0 ? known[i] : dsc_times(scrambler[i], *data++);
}

void dsc_preamble_data(const dsc_burst_patterns *patterns, int shape, const dsc_complex *symbols,
                       dsc_complex factor, dsc_complex *data)
{
    const dsc_complex *scrambler = patterns->scrambler + patterns->shapes[shape].scrambler_start;
    for (size_t i = 0; i < patterns->shapes[shape].length; i++)
        if (dsc_power(patterns->known[shape][i]) == 0)
            *data++ = dsc_times(dsc_times(symbols[i], dsc_conjugate(scrambler[i])), factor);
}

const dsc_complex *dsc_block_scrambler(const dsc_burst_patterns *patterns, size_t place)
{
    return patterns->scrambler + (PAYLOAD_SCRAMBLER_START + place) % DSC_SCRAMBLER_PERIOD;
}
