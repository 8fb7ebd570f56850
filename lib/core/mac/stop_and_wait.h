/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Stop-and-wait ARQ for the receiver's control packets: round-trip estimation, the reply timeout,
 * and fallback to a more robust control MCS after losses. Times are in seconds. */
#ifndef DSC_MAC_STOP_AND_WAIT_H
#define DSC_MAC_STOP_AND_WAIT_H

#include "phy/format3/packet.h"

typedef struct {
    bool is_open;             /* a reply is awaited */
    unsigned sequence;        /* of its last burst */
    unsigned bursts, to_come; /* of the reply; those that it has not passed yet */
    double deadline;
    double due[DSC_SEQUENCES]; /* when each reply would end with no latency; NAN if it came */
    double round_trip, shortest_trip; /* latency beyond airtime: smoothed, and least */
    unsigned misses;                  /* replies missed in a row */
    double caution;                   /* steps of control MCS to back off, from earlier misses */
} dsc_stop_and_wait;

void dsc_stop_and_wait_init(dsc_stop_and_wait *arq);

/* Starts the timer for a packet, and returns its sequence number. `airtime` is that of the packet
 * and the first burst of its reply together. */
unsigned dsc_stop_and_wait_open(dsc_stop_and_wait *arq, double now, double airtime);
/* The reply has one more burst. */
void dsc_stop_and_wait_extend(dsc_stop_and_wait *arq, double airtime);

/* Which burst of the awaited reply has that sequence number, or -1 if none that is still to come.
 */
int dsc_awaited_burst(const dsc_stop_and_wait *arq, unsigned sequence);

/* The soonest that the reply's next burst can have come, or -INFINITY if none is awaited. */
double dsc_next_burst_due(const dsc_stop_and_wait *arq);

/* Updates the round trip from any reply, even a late one. True if it is awaited. The wait
 * ends with the last burst. */
bool dsc_stop_and_wait_close(dsc_stop_and_wait *arq, double now, unsigned sequence);

/* True if the reply has just timed out. A burst that is `arriving_until` some time extends the
 * wait. */
bool dsc_stop_and_wait_expire(dsc_stop_and_wait *arq, double now, double arriving_until);

/* The control MCS to use. `suited` is what the SNR allows, and misses lower it, since they reveal
 * what the SNR does not, such as multipath and fades. */
unsigned dsc_stop_and_wait_mcs(const dsc_stop_and_wait *arq, unsigned suited);

#endif
