/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Stop-and-wait ARQ for a receiver's packets: the timeout for a reply, and how robust to make the
 * next.
 */
#ifndef DSC_MAC_EXCHANGE_H
#define DSC_MAC_EXCHANGE_H

#include "phy/format3/packet.h"

typedef struct {
    bool is_open;
    unsigned sequence;
    double deadline;
    double due[DSC_SEQUENCES]; /* when each reply would end with no latency, or NAN once it has */
    double round_trip, shortest_trip;
    unsigned misses; /* in a row */
    double caution;  /* in profiles, from earlier misses */
} dsc_exchange;

void dsc_exchange_init(dsc_exchange *exchange);

/* Gives the next sequence. `airtime` is the packet's and its reply's, in seconds. */
unsigned dsc_exchange_open(dsc_exchange *exchange, double now, double airtime);

/* Learns from any reply, late or not. True if it is the one that was awaited. */
bool dsc_exchange_close(dsc_exchange *exchange, double now, unsigned sequence);

/* Gives the reply up if it is overdue, unless a burst is still `arriving_until` about now. */
bool dsc_exchange_expire(dsc_exchange *exchange, double now, double arriving_until);

/* `suited` is what the SNR alone allows. Misses show what it does not, such as echoes and fades. */
unsigned dsc_exchange_profile(const dsc_exchange *exchange, unsigned suited);

#endif
