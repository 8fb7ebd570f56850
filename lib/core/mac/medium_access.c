/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/medium_access.h"

#include <math.h>

/* Seconds, until a round trip has been measured: the latency of two USB radios and their hosts. */
#define USUAL_SLOT 0.015
/* Seconds for which the channel counts as shared after another link's burst. It spans a few of that
 * link's round trips. */
#define MEMORY_OF_OTHERS 1.0
/* Binary exponential backoff stops at 8 slots, which keeps recovery from an outage quick. */
#define MOST_DOUBLINGS 3

dsc_access dsc_access_make(uint64_t seed)
{
    return (dsc_access){.dice = dsc_dice_make(seed, DSC_FOR_ACCESS),
                        .slot = USUAL_SLOT,
                        .busy_until = -INFINITY,
                        .shared_until = -INFINITY,
                        .not_before = -INFINITY};
}

void dsc_access_hear_other(dsc_access *access, double until, bool expects_reply)
{
    access->busy_until = until + (expects_reply ? 2 * access->slot : 0);
    access->shared_until = until + MEMORY_OF_OTHERS;
}

void dsc_access_contend(dsc_access *access, double now, unsigned failures)
{
    const double alone =
        failures > 0 ? 1 << (failures < MOST_DOUBLINGS ? failures : MOST_DOUBLINGS) : 0;
    const double slots = now < access->shared_until ? DSC_CONTENTION_SLOTS + alone : alone;
    access->not_before = now + slots * access->slot * dsc_dice_uniform(&access->dice);
}

bool dsc_access_is_granted(dsc_access *access, double now, double window)
{
    if (now < access->busy_until) {
        access->has_waited = true;
        return false;
    }
    if (access->has_waited)
        access->not_before = now + window * access->slot * dsc_dice_uniform(&access->dice);
    access->has_waited = false;
    return now >= access->not_before;
}
