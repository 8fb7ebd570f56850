/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Carrier-sense multiple access (CSMA): listen before talk, with a random backoff while others are
 * about. A reply does not wait. */
#ifndef DSC_MAC_MEDIUM_ACCESS_H
#define DSC_MAC_MEDIUM_ACCESS_H

#include "base/random.h"

typedef struct {
    dsc_dice dice;
    double slot;       /* about one round trip, in which others cannot yet have heard us */
    double busy_until; /* a burst is on the air, or the reply to one is due */
    double shared_until;
    double not_before;
    bool has_waited; /* for the air to clear, since it last drew a backoff */
} dsc_access;

dsc_access dsc_access_make(uint64_t seed);

/* Another station's burst ends at `until`. */
void dsc_access_hear_other(dsc_access *access, double until, bool expects_reply);

/* There is something to say from `now` on. Each failure in a row widens the backoff. */
void dsc_access_contend(dsc_access *access, double now, unsigned failures);

/* `window` is the slots over which to draw again, once the air has cleared. */
bool dsc_access_is_granted(dsc_access *access, double now, double window);

/* Two ends that draw from so many slots collide about once in four. */
#define DSC_CONTENTION_SLOTS 8.0

#endif
