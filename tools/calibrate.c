/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A staircase: one frame at a time, down after a success and up after a failure. With small steps
 * it hovers about the SNR where both are as likely. */
#include "tools/calibrate.h"

#include <gnuradio/dsc/core/modes.h>

#include "base/fail.h"
#include "sim/error_rates/simulate.h"

#define APPROACH_FRAMES 20
#define FIRST_STEP_DB 8
#define FINE_STEP_DB 0.1
#define HOPELESS_DB 30

dsc_status dsc_measure_threshold(const dsc_code *code, double crossover,
                                 dsc_channel_settings channel, long frames, double *snr_db)
{
    DSC_TRY(dsc_check_range("frames", (double)frames, 1, 1e9));
    dsc_simulation simulation = {
        .crossover = crossover, .channel = channel, .decoder = dsc_decoder_defaults(code)};
    simulation.decoder.rescue = false;      /* as on a link */
    simulation.decoder.fixed_point = false; /* near a threshold, both would run */
    double *level = &simulation.channel.snr_db;
    double step = FIRST_STEP_DB;
    double sum = 0;
    *level = 5;
    for (long frame = 0; frame < APPROACH_FRAMES + frames; frame++) {
        dsc_tally tally;
        DSC_TRY(dsc_simulate(code, &simulation, (uint64_t)frame, 1, &tally));
        *level += tally.frame_errors ? step : -step;
        step = fmax(0.8 * step, FINE_STEP_DB);
        sum += frame < APPROACH_FRAMES ? 0 : *level;
        if (frame >= APPROACH_FRAMES && *level > HOPELESS_DB) {
            *snr_db = DSC_NEVER_DB;
            return DSC_OK;
        }
    }
    *snr_db = sum / (double)frames;
    return DSC_OK;
}
