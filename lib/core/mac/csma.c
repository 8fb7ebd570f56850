/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/csma.h"

#include <math.h>

/* Seconds, until a round trip has been measured: the latency of two USB radios and their hosts. */
#define USUAL_SLOT 0.015
/* Seconds for which the channel counts as shared after another link's burst. It spans a few of that
 * link's round trips. */
#define MEMORY_OF_OTHERS 1.0
/* Binary exponential backoff stops at 8 slots, which keeps recovery from an outage quick. */
#define MOST_DOUBLINGS 3

dsc_csma dsc_csma_make(uint64_t seed)
{
    return (dsc_csma){.rng = dsc_rng_make(seed, DSC_FOR_ACCESS),
                      .slot = USUAL_SLOT,
                      .busy_until = -INFINITY,
                      .shared_until = -INFINITY,
                      .not_before = -INFINITY};
}

void dsc_csma_sense_other(dsc_csma *csma, double until, bool expects_reply)
{
    csma->busy_until = until + (expects_reply ? 2 * csma->slot : 0);
    csma->shared_until = until + MEMORY_OF_OTHERS;
}

void dsc_csma_contend(dsc_csma *csma, double now, unsigned failures)
{
    const double alone =
        failures > 0 ? 1 << (failures < MOST_DOUBLINGS ? failures : MOST_DOUBLINGS) : 0;
    const double slots = now < csma->shared_until ? DSC_CONTENTION_SLOTS + alone : alone;
    csma->not_before = now + slots * csma->slot * dsc_rng_uniform(&csma->rng);
}

bool dsc_csma_is_granted(dsc_csma *csma, double now, double window)
{
    if (now < csma->busy_until) {
        csma->has_waited = true;
        return false;
    }
    if (csma->has_waited)
        csma->not_before = now + window * csma->slot * dsc_rng_uniform(&csma->rng);
    csma->has_waited = false;
    return now >= csma->not_before;
}
