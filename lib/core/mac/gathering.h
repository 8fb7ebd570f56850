/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Polled multiple access: a receiver for several senders on one frequency. It is a receiving end
 * for each address, of which one speaks at a time. gathering_end.c hears and speaks,
 * reception_desk.c admits callers, and turns.c chooses whose content comes next. */
#ifndef DSC_MAC_GATHERING_H
#define DSC_MAC_GATHERING_H

#include "mac/receiving_end.h"

/* About a second of unanswered packets. It is then left alone until it calls again. */
#define DSC_MISSES_OF_THE_ABSENT 6

typedef struct {
    dsc_receiving_end *end;
    bool is_absent;
    unsigned most_misses;    /* in a row, before it is that */
    double unanswered_since; /* INFINITY if nothing is */
    unsigned rival, replies; /* another call sign with its address, and its own replies since */
    unsigned ousted;         /* one more than the call sign that had the address before, or 0 */
    bool has_rival, is_checked;
    char name[DSC_MAX_NAME_BYTES + 1];
    dsc_digest digest; /* of its first offer */
    unsigned turns;    /* that it has finished */
} dsc_member;

typedef struct {
    dsc_end end;
    int count;
    bool evens_airtime;
    /* By address, from 1. The one after the last only tells callers why they are refused. */
    dsc_member members[DSC_MAX_SENDERS + 1];
    unsigned refused_address;

    dsc_member *turn; /* whose content is being asked for, or NULL */
    bool has_begun;
    double latest_arrival;

    double next_roll, quiet_until;
    dsc_progress_report rolls; /* their airtime */
} dsc_gathering;

static inline bool dsc_is_present(const dsc_member *member)
{
    return !dsc_has_ended(&member->end->end) && member->end->stage != DSC_LISTENING &&
           !member->is_absent;
}

static inline void dsc_trust_again(dsc_member *member)
{
    member->is_absent = false;
    member->most_misses = member->end->exchange.misses + DSC_MISSES_OF_THE_ABSENT;
    member->unanswered_since = INFINITY;
}

/* reception_desk.c. The first gives the member that is to hear the hello, or NULL. */
dsc_member *dsc_direct_caller(dsc_gathering *self, double now, const dsc_packet_header *hello);
/* Refuses the offers that must be. */
void dsc_check_offers(dsc_gathering *self, double now);

/* turns.c: ends the turn if it is over, and begins the next if one can. */
void dsc_take_turns(dsc_gathering *self, double now);

#endif
