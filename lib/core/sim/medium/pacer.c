/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/medium/pacer.h"

#include <math.h>

/* Samples come in chunks of this length, as from a radio's USB. It adds to the latency, and a
 * shorter one costs each radio more calls. */
#define TICK_SECONDS 0.004
#define LONGEST_TICK                                                                               \
    (1 << 15) /* samples, so that bursts are still taken in while it catches up                    \
               */
/* It slows its clock rather than fall further behind. */
#define LONGEST_LAG_SECONDS 0.25

dsc_pacer dsc_pacer_of(double sample_rate)
{
    return (dsc_pacer){.sample_rate = sample_rate};
}

size_t dsc_pacer_tick(dsc_pacer *pacer, double now)
{
    if (now < pacer->next_tick)
        return 0;
    if (pacer->reached == 0)
        pacer->reached = now;
    const double lost = fmax(now - pacer->reached - LONGEST_LAG_SECONDS, 0);
    pacer->lost_seconds += lost;
    pacer->reached += lost;
    const double due = floor(fmax(now - pacer->reached, 0) * pacer->sample_rate);
    const double count = fmin(due, LONGEST_TICK);
    pacer->reached += count / pacer->sample_rate;
    pacer->next_tick = count < due ? now : now + TICK_SECONDS;
    return (size_t)count;
}
