/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/graph_search.h"

#include "base/fail.h"
#include "channel/limit.h"
#include "codes/incremental/incremental.h"
#include "sim/error_rates/simulate.h"

#define GRAPHS 8

static dsc_status snr_for(double capacity, dsc_channel_settings *channel)
{
    dsc_limit *limit = NULL;
    DSC_TRY(dsc_limit_create("bpsk", channel, &limit));
    const dsc_status status = dsc_limit_snr_db(limit, capacity, &channel->snr_db);
    dsc_limit_destroy(limit);
    return status;
}

dsc_status dsc_search_graph(double crossover, double capacity, double length, long frames,
                            dsc_design *design)
{
    dsc_simulation simulation = {.crossover = crossover,
                                 .channel = {.fading = DSC_RAYLEIGH, .seed = 1000}};
    DSC_TRY(snr_for(capacity, &simulation.channel));
    const dsc_incremental_settings settings = {
        DSC_DESIGN_FRAME_BITS, lround(length * DSC_DESIGN_FRAME_BITS), "bpsk", NAN, false};
    uint64_t fewest = UINT64_MAX;
    for (dsc_design tried = *design; tried.seed < GRAPHS; tried.seed++) {
        dsc_code *code = NULL;
        DSC_TRY(dsc_incremental_create_with(&settings, &tried, &code));
        simulation.decoder = dsc_decoder_defaults(code);
        simulation.decoder.fixed_point = false; /* the designs are part of the air format */
        simulation.decoder.rescue = false;
        simulation.decoder.crossover = crossover;
        simulation.decoder.noise_power = pow(10, -simulation.channel.snr_db / 10);
        dsc_tally tally;
        const dsc_status status = dsc_simulate(code, &simulation, 0, (uint64_t)frames, &tally);
        dsc_code_destroy(code);
        DSC_TRY(status);
        /* Iterations show how near the other frames came to failing. */
        const uint64_t cost = 100 * tally.frame_errors + tally.iterations;
        design->seed = cost < fewest ? tried.seed : design->seed;
        fewest = cost < fewest ? cost : fewest;
    }
    return DSC_OK;
}
