/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An access point: polled multiple access for several senders on one frequency. It holds a
 * receiving end for each sender's address, and lets one of them transmit at a time. access_point.c
 * routes packets, admission.c admits senders, and scheduler.c chooses among them. */
#ifndef DSC_MAC_ACCESS_POINT_H
#define DSC_MAC_ACCESS_POINT_H

#include "mac/receiving_end.h"

/* Missed replies in a row, about a second's worth, after which a sender counts as absent. It is not
 * polled again until it sends a new hello. */
#define DSC_MISSES_OF_THE_ABSENT 6

typedef struct {
    dsc_receiving_end *end; /* the access point's side of the link with one sender */
    bool is_absent;
    unsigned most_misses;    /* missed replies in a row at which it becomes absent */
    double unanswered_since; /* time of the oldest unanswered packet, or INFINITY */
    /* A rival is a second station that claims this address: `rival` is its station ID, and
     * `replies` counts the holder's replies since it appeared. */
    unsigned rival, replies;
    unsigned ousted;            /* 1 + the station ID of the address's previous holder, or 0 */
    bool has_rival, is_checked; /* is_checked: admission has checked its offer */
    char name[DSC_MAX_NAME_BYTES + 1]; /* the file name in its offer */
    dsc_digest digest;                 /* of its first offer */
    uint64_t turns;                    /* scheduler turns that it has completed */
} dsc_member;

typedef struct {
    dsc_end end;
    int count;          /* of sender addresses */
    bool evens_airtime; /* share airtime in short turns, instead of one whole file at a time */
    /* Indexed by address - 1. The extra one, at `count`, is the refuser: it connects to a station
     * that cannot be admitted, only to tell it why. */
    dsc_member members[DSC_MAX_SENDERS + 1];
    unsigned refused_address; /* the address claimed by the station being refused */

    dsc_member *turn;      /* the sender that is scheduled now, or NULL */
    bool has_begun;        /* the first turn has been given */
    double latest_arrival; /* time of the latest new offer */

    /* When the next polling list is due, and when the contention period after the last one ends. */
    double next_polling_list, quiet_until;
    dsc_progress_report polling_lists; /* airtime spent on polling lists */
} dsc_access_point;

static inline bool dsc_is_present(const dsc_member *member)
{
    return !dsc_has_ended(&member->end->end) && member->end->stage != DSC_LISTENING &&
           !member->is_absent;
}

/* Marks the sender as present, and restarts the counts that would make it absent. */
static inline void dsc_trust_again(dsc_member *member)
{
    member->is_absent = false;
    member->most_misses = member->end->arq.misses + DSC_MISSES_OF_THE_ABSENT;
    member->unanswered_since = INFINITY;
}

/* admission.c: returns the member that should handle this hello, or NULL to ignore it. */
dsc_member *dsc_direct_caller(dsc_access_point *self, double now, const dsc_packet_header *hello);
/* Checks each new offer, and refuses it if its address or file name is not available. */
void dsc_check_offers(dsc_access_point *self, double now);

/* scheduler.c: ends the current turn if it is over, and schedules the next sender that is ready. */
void dsc_schedule_senders(dsc_access_point *self, double now);

#endif
