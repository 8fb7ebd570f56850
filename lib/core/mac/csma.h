/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Carrier-sense multiple access (CSMA): listen before talk, with a random backoff while other links
 * share the channel. Replies are sent without it. Times are in seconds. */
#ifndef DSC_MAC_CSMA_H
#define DSC_MAC_CSMA_H

#include "base/random.h"

typedef struct {
    dsc_rng rng;
    double slot;         /* about one round trip: the time before others can sense our burst */
    double busy_until;   /* a burst is on the air, or the reply to one is due */
    double shared_until; /* until then, other links are assumed to be active */
    double not_before;   /* the end of the backoff */
    bool has_waited;     /* the channel has been busy since the backoff was drawn */
} dsc_csma;

dsc_csma dsc_csma_make(uint64_t seed);

/* Another station's burst ends at `until`. */
void dsc_csma_sense_other(dsc_csma *csma, double until, bool expects_reply);

/* Draws a backoff for a packet that is ready at `now`. Each failure in a row widens its range. */
void dsc_csma_contend(dsc_csma *csma, double now, unsigned failures);

/* True if the station may transmit now. After a busy channel it draws a new backoff, of up to
 * `window` slots. */
bool dsc_csma_is_granted(dsc_csma *csma, double now, double window);

/* The contention window. Two stations that draw from it collide about one time in four. */
#define DSC_CONTENTION_SLOTS 8.0

#endif
