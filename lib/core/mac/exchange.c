/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/exchange.h"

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

void dsc_exchange_init(dsc_exchange *exchange)
{
    *exchange = (dsc_exchange){.round_trip = FIRST_ROUND_TRIP, .shortest_trip = INFINITY};
    for (int i = 0; i < DSC_SEQUENCES; i++)
        exchange->due[i] = NAN;
}

/* The reply timeout, beyond the airtime. */
static double patience(const dsc_exchange *exchange)
{
    const unsigned doublings = exchange->misses / 2;
    return (2 * exchange->round_trip + SCHEDULING_SLACK) *
           (1 << (doublings < MOST_DOUBLINGS ? doublings : MOST_DOUBLINGS));
}

unsigned dsc_exchange_open(dsc_exchange *exchange, double now, double airtime)
{
    exchange->is_open = true;
    exchange->sequence = (exchange->sequence + 1) % DSC_SEQUENCES;
    exchange->due[exchange->sequence] = now + airtime;
    exchange->deadline = now + airtime + patience(exchange);
    return exchange->sequence;
}

bool dsc_exchange_close(dsc_exchange *exchange, double now, unsigned sequence)
{
    if (isnan(exchange->due[sequence]))
        return false;
    const double trip = fmax(now - exchange->due[sequence], 0);
    const bool is_awaited = exchange->is_open && sequence == exchange->sequence;
    const double weight = isinf(exchange->shortest_trip) ? 1 : ROUND_TRIP_WEIGHT;
    exchange->due[sequence] = NAN;
    const double most = is_awaited || weight == 1
                            ? INFINITY
                            : LATEST_BELIEVED * (exchange->round_trip + SCHEDULING_SLACK);
    exchange->round_trip += weight * (fmin(trip, most) - exchange->round_trip);
    exchange->shortest_trip = fmin(exchange->shortest_trip, trip);
    if (is_awaited) {
        exchange->is_open = false;
        exchange->misses = 0;
        exchange->caution = fmax(exchange->caution + CAUTION_AFTER_A_REPLY, 0);
    }
    return is_awaited;
}

bool dsc_exchange_expire(dsc_exchange *exchange, double now, double arriving_until)
{
    if (!exchange->is_open || now <= fmax(exchange->deadline, arriving_until + patience(exchange)))
        return false;
    exchange->is_open = false;
    /* Only the first miss of a run counts, so that an outage is one event. */
    if (exchange->misses++ == 0)
        exchange->caution = fmin(exchange->caution + CAUTION_AFTER_A_MISS, DSC_PROFILES - 0.5);
    return true;
}

unsigned dsc_exchange_profile(const dsc_exchange *exchange, unsigned suited)
{
    const unsigned steps = (unsigned)exchange->caution + exchange->misses / 2;
    return steps < suited ? suited - steps : DSC_MOST_ROBUST;
}
