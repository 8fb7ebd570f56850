/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/medium/medium.h"

/* Samples that a station is given at once: a millisecond at the usual rate, as from a radio. */
#define TICK 1024
/* A sensor that waits is spared the noise between bursts, or a simulation's work would grow with
 * the square of their number. It hears this much after each, which its modem may hold back. */
#define SETTLING (4 * (size_t)TICK)

static bool is_running(const dsc_station *station)
{
    return dsc_station_progress(station)->phase < DSC_SUCCEEDED;
}

static void run_tick(dsc_medium *medium, int port, dsc_station *station)
{
    dsc_complex heard[TICK];
    const size_t count = dsc_medium_is_silent_at(medium, port, SETTLING) ? 0 : TICK;
    dsc_medium_listen(medium, port, count, heard);
    dsc_step step = {.is_busy = true};
    for (size_t done = 0; done < count || step.is_busy; done += step.taken) {
        step = dsc_station_step(station, dsc_medium_time(medium), heard + done, count - done);
        if (step.burst)
            dsc_medium_transmit(medium, port, step.burst, step.burst_samples);
    }
}

bool dsc_run_stations(dsc_medium *medium, dsc_station *const *stations, int count, double seconds)
{
    bool any_runs = true;
    for (const double end = dsc_medium_time(medium) + seconds;
         any_runs && dsc_medium_time(medium) < end; dsc_medium_advance(medium, TICK)) {
        any_runs = false;
        for (int port = 0; port < count; port++) {
            run_tick(medium, port, stations[port]);
            any_runs = any_runs || is_running(stations[port]);
        }
    }
    return any_runs;
}
