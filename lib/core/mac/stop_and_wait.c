/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/stop_and_wait.h"

#include <math.h>

/* Seconds, until the first reply replaces it. Generous, since too long a guess only slows a retry,
 * and too short a one retransmits over the reply. */
#define FIRST_ROUND_TRIP 0.1
/* Weight of a new sample in the smoothed round trip: it trades jitter against speed of tracking. */
#define ROUND_TRIP_WEIGHT 0.25
#define SCHEDULING_SLACK 0.03 /* seconds by which a busy host may be late */
/* The timeout doubles at every second miss in a row. The cap keeps recovery from an outage
 * quick. */
#define MOST_DOUBLINGS 2
/* A late reply counts as at most this many round trips. Otherwise one outlier could lengthen the
 * timeout until the sender gave up. If the path really has slowed, the estimate still grows by
 * three quarters with each reply. */
#define LATEST_BELIEVED 4

/* Outer-loop adaptation of the control MCS, in steps of it. A step down doubles the overhead, which
 * pays once about one reply in ten is missed. At that rate, these two cancel. */
#define CAUTION_AFTER_A_MISS 0.45
#define CAUTION_AFTER_A_REPLY (-0.05)

void dsc_stop_and_wait_init(dsc_stop_and_wait *arq)
{
    *arq = (dsc_stop_and_wait){.round_trip = FIRST_ROUND_TRIP, .shortest_trip = INFINITY};
    for (int i = 0; i < DSC_SEQUENCES; i++)
        arq->due[i] = NAN;
}

/* The reply timeout, beyond the airtime. */
static double patience(const dsc_stop_and_wait *arq)
{
    const unsigned doublings = arq->misses / 2;
    return (2 * arq->round_trip + SCHEDULING_SLACK) *
           (1 << (doublings < MOST_DOUBLINGS ? doublings : MOST_DOUBLINGS));
}

unsigned dsc_stop_and_wait_open(dsc_stop_and_wait *arq, double now, double airtime)
{
    arq->is_open = true;
    arq->bursts = arq->to_come = 1;
    arq->sequence = (arq->sequence + 1) % DSC_SEQUENCES;
    arq->due[arq->sequence] = now + airtime;
    arq->deadline = now + airtime + patience(arq);
    return arq->sequence;
}

void dsc_stop_and_wait_extend(dsc_stop_and_wait *arq, double airtime)
{
    const double due = arq->due[arq->sequence] + airtime;
    arq->sequence = (arq->sequence + 1) % DSC_SEQUENCES;
    arq->due[arq->sequence] = due;
    arq->deadline += airtime;
    arq->to_come = ++arq->bursts;
}

int dsc_awaited_burst(const dsc_stop_and_wait *arq, unsigned sequence)
{
    const unsigned after = (arq->sequence - sequence) % DSC_SEQUENCES;
    return arq->is_open && after < arq->to_come ? (int)(arq->bursts - 1 - after) : -1;
}

double dsc_next_burst_due(const dsc_stop_and_wait *arq)
{
    const unsigned next = (arq->sequence + 1 - arq->to_come) % DSC_SEQUENCES;
    return arq->is_open ? arq->due[next] + arq->shortest_trip : -INFINITY;
}

static void note_trip(dsc_stop_and_wait *arq, double trip, bool is_awaited)
{
    const double weight = isinf(arq->shortest_trip) ? 1 : ROUND_TRIP_WEIGHT;
    const double most = is_awaited || weight == 1
                            ? INFINITY
                            : LATEST_BELIEVED * (arq->round_trip + SCHEDULING_SLACK);
    arq->round_trip += weight * (fmin(trip, most) - arq->round_trip);
    arq->shortest_trip = fmin(arq->shortest_trip, trip);
}

bool dsc_stop_and_wait_close(dsc_stop_and_wait *arq, double now, unsigned sequence)
{
    if (isnan(arq->due[sequence]))
        return false;
    const int burst = dsc_awaited_burst(arq, sequence);
    const double trip = fmax(now - arq->due[sequence], 0);
    /* A train's later bursts are also late by what this end has fallen behind. */
    if (burst <= 0)
        note_trip(arq, trip, burst == 0);
    if (burst >= 0) {
        arq->to_come = arq->bursts - 1 - (unsigned)burst;
        arq->is_open = arq->to_come > 0;
        if (arq->is_open)
            arq->deadline = fmax(arq->deadline, arq->due[arq->sequence] + trip + patience(arq));
        arq->misses = 0;
        arq->caution = fmax(arq->caution + CAUTION_AFTER_A_REPLY, 0);
    }
    arq->due[sequence] = NAN;
    return burst >= 0;
}

bool dsc_stop_and_wait_expire(dsc_stop_and_wait *arq, double now, double arriving_until)
{
    if (!arq->is_open || now <= fmax(arq->deadline, arriving_until + patience(arq)))
        return false;
    arq->is_open = false;
    /* Only the first miss of a run counts, so that an outage is one event. */
    if (arq->misses++ == 0)
        arq->caution = fmin(arq->caution + CAUTION_AFTER_A_MISS, DSC_CONTROL_MCS_COUNT - 0.5);
    return true;
}

unsigned dsc_stop_and_wait_mcs(const dsc_stop_and_wait *arq, unsigned suited)
{
    const unsigned steps = (unsigned)arq->caution + arq->misses / 2;
    return steps < suited ? suited - steps : DSC_MOST_ROBUST;
}
