/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The paper's Table 1. In part (a) its "P = 0" is no accumulator, and in (b) and (c) a plain one.
 */
#include <gnuradio/dsc/core/ra.h>

#include "base/fail.h"

#include <string.h>

typedef struct {
    const char *rate;
    double crossover, doping_rate;
    long frame_bits;
    double variables[3]; /* of degree 2, 4 and 13 */
    double checks[4];    /* of degree 1 to 4 */
    int inner_doping;
} preset;

#define NOISY {0.2, 0.2, 0.6}, 1

static const preset presets[] = {
    {"compression", 0.2, 1, 250000, {1}, {0.14, 0.56, 0.3}, 1},
    {"compression", 0.1, 0.9, 225000, {1}, {0.1, 0, 0.9}, 200},
    {"compression", 0.05, 0.9, 225000, {1}, {0.1, 0, 0.65, 0.25}, 0},
    {"compression", 0.025, 0.9, 225000, {1}, {0.1, 0, 0.55, 0.35}, 0},
    {"1/3", 0.2, 0.9, 225000, {0.2, 0.48, 0.32}, NOISY},
    {"1/3", 0.1, 0.8, 200000, {0.29, 0.45, 0.26}, NOISY},
    {"1/3", 0.05, 0.8, 200000, {0.29, 0.45, 0.26}, NOISY},
    {"1/3", 0.025, 0.8, 200000, {0.29, 0.45, 0.26}, NOISY},
    {"1/3", 0.01, 0.5, 125000, {0.65, 0.25, 0.1}, NOISY},
    {"0.475", 0.2, 0.9, 216000, {0.31, 0.56, 0.13}, NOISY},
    {"0.475", 0.1, 0.8, 192000, {0.34, 0.58, 0.08}, NOISY},
    {"0.475", 0.05, 0.8, 192000, {0.34, 0.58, 0.08}, NOISY},
    {"0.475", 0.025, 0.8, 192000, {0.34, 0.58, 0.08}, NOISY},
    {"0.475", 0.01, 0.5, 120000, {0.85, 0.125, 0.025}, NOISY},
};

dsc_status dsc_ra_preset(const char *rate, double crossover, dsc_ra_settings *settings)
{
    DSC_TRY(dsc_check_range("crossover", crossover, 0, 0.5));
    const preset *chosen = NULL;
    for (const preset *row = presets; row < presets + sizeof presets / sizeof *presets; row++)
        if (strcmp(row->rate, rate) == 0 && (!chosen || row->crossover >= crossover))
            chosen = row;
    if (!chosen)
        return DSC_FAIL(DSC_INVALID, "rate must be 1/3, 0.475 or compression, not '%.40s'", rate);

    const double *variables = chosen->variables;
    *settings = (dsc_ra_settings){
        .frame_bits = chosen->frame_bits,
        .variable_degrees = {{[2] = variables[0], [4] = variables[1], [13] = variables[2]}},
        .doping_rate = chosen->doping_rate,
        .first_accumulator = chosen == presets,
        .inner_doping = chosen->inner_doping};
    memcpy(settings->check_degrees.fraction + 1, chosen->checks, sizeof chosen->checks);
    return DSC_OK;
}
