/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiving end's state. receiving_end.c hears and speaks, and intake.c does the work between.
 */
#ifndef DSC_MAC_RECEIVING_END_H
#define DSC_MAC_RECEIVING_END_H

#include "mac/collector.h"
#include "mac/end.h"
#include "mac/exchange.h"
#include "mac/plain_rate.h"
#include "mac/stream_follower.h"
#include "sources/xz/unpacker.h"

typedef enum {
    DSC_LISTENING,
    DSC_ACCEPTING,
    DSC_OPENING,
    DSC_REQUESTING,
    DSC_GIVING_VERDICT
} dsc_stage;

/* The first offer that a receiver hears binds it. A later caller is a visitor until it has offered
 * the same content, as a restarted sender does, and is otherwise refused. */
typedef struct {
    bool is_bound, has_visitor;
    dsc_sealed_offer first;
    unsigned connection, call_sign; /* of the sender that holds it, to go back to after a visit */
} dsc_binding;

typedef struct {
    dsc_end end;
    dsc_store store;
    dsc_decoding decoding;
    /* What the decoding's adaptation points to. */
    dsc_selector_settings selector;
    dsc_thresholds thresholds;
    char modulation[24];
    dsc_accept wishes; /* its scheme */

    dsc_stage stage;
    dsc_binding binding;
    unsigned connection, call_sign;
    unsigned other_hellos; /* since the sender last replied */
    unsigned sender_wants; /* a profile */
    dsc_exchange exchange;
    double working_since; /* or NAN */

    uint8_t offer[DSC_LONGEST_MESSAGE]; /* as it was heard */
    size_t offer_bits;                  /* 0 before the first */
    bool is_opened;                     /* that offer, with its store */
    double share;                       /* of the content, that may be asked for so far */
    dsc_sealed_offer sealed;
    dsc_collector collector;
    dsc_digester digester;
    dsc_unpacker unpacker;
    dsc_stream_follower follower;

    dsc_packet_kind awaited;
    dsc_request request;
    size_t requested_symbols;
    bool may_ask_ahead, has_new_picture;
    uint64_t fruitless_answers, fruitless_pieces;
    double last_progress;
    dsc_plain_rate plain_rate;
    dsc_verdict verdict;
} dsc_receiving_end;

static inline void dsc_enter_stage(dsc_receiving_end *self, dsc_stage next, double now)
{
    self->stage = next;
    self->exchange.is_open = self->end.hears_at_work = false;
    dsc_access_contend(&self->end.access, now, 0);
}

/* Gives up on replies that are overdue, and on the sender. Speaking does this too. */
void dsc_keep_time(dsc_receiving_end *self, double now);
/* Makes it take the next caller, even if it has ended. Until it has, it keeps to its content. */
void dsc_receiving_end_listen(dsc_receiving_end *self);

/* intake.c. The first is as in dsc_end_calls. */
bool dsc_intake_work(dsc_end *end, double now, bool may_defer);
void dsc_allow_share(dsc_receiving_end *self, double share);
void dsc_conclude(dsc_receiving_end *self, dsc_transfer_outcome outcome, double now);

#endif
