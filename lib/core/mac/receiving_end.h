/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's side of the MAC, which controls the link. receiving_end.c receives and transmits
 * packets, opening.c chooses the content's form, requests.c asks for data, reassembly.c does the
 * decoding and reassembly between them, versions.c leads the rounds against an older version, and
 * closing.c ends a transfer and readies the next. */
#ifndef DSC_MAC_RECEIVING_END_H
#define DSC_MAC_RECEIVING_END_H

#include "mac/cost_watch.h"
#include "mac/end.h"
#include "mac/harq_receiver.h"
#include "mac/haste.h"
#include "mac/plain_rate.h"
#include "mac/stop_and_wait.h"
#include "mac/stream_follower.h"
#include "sources/versions/strategy.h"
#include "sources/xz/unpacker.h"

typedef enum {
    DSC_LISTENING,        /* for a hello */
    DSC_ACCEPTING,        /* sending accepts until the sender replies with its offer */
    DSC_OPENING,          /* the offer has come, and the decoder and store are not set up yet */
    DSC_REQUESTING,       /* the data transfer */
    DSC_SENDING_FINAL_ACK /* sending the final ACK until the sender says goodbye */
} dsc_stage;

/* A receiver is bound to the content of its first offer. Another sender that connects later is a
 * visitor. It takes over if it offers the same content, as a restarted sender does, and is
 * otherwise refused. */
typedef struct {
    bool is_bound, has_visitor;
    dsc_sealed_offer first;
    dsc_session session; /* these two are the bound sender's, and are restored after a visitor */
    unsigned station_id;
    bool has_cut_a_visit; /* for another's hello, which may have been a late one */
    unsigned visitor_id;  /* of that visit */
} dsc_binding;

typedef struct {
    dsc_end end;
    dsc_store store;
    dsc_decoding decoding;
    dsc_steering steering;
    /* Copies of the caller's settings, to which `decoding.adaptation` points. */
    dsc_selector_settings selector;
    dsc_thresholds thresholds;
    char modulation[24];
    dsc_accept wishes; /* the scheme to ask for in each accept */

    dsc_stage stage;
    dsc_binding binding;
    unsigned station_id;
    unsigned other_hellos; /* from other stations, since the sender last replied */
    unsigned sender_wants; /* the control MCS that the sender asked for */
    dsc_stop_and_wait arq;
    double working_since; /* start of the current run of work, or NAN if idle */

    uint8_t offer[DSC_LONGEST_MESSAGE]; /* as received, not yet parsed */
    size_t offer_bits;                  /* its length, or 0 if there is none */
    bool is_opened;                     /* the decoder and the store are set up for it */
    double share;            /* fraction of the content that the scheduler allows so far */
    dsc_sealed_offer sealed; /* the parsed offer */
    dsc_subkey content_key;
    dsc_harq_receiver harq;
    dsc_digester digester;
    dsc_unpacker unpacker;
    dsc_stream_follower follower;
    dsc_matcher matcher; /* these two are of the versions form */
    dsc_strategy strategy;
    unsigned version_tries;   /* for this offer: how many more times that form may be opened */
    uint64_t payload_at_open; /* the symbols that earlier forms took */
    dsc_cost_watch cost;

    dsc_packet_kind awaited; /* the kind of reply that is expected */
    dsc_request request;
    size_t requested_symbols;
    double reply_seconds; /* that the sender may need for it, beyond a round trip */
    dsc_haste haste;
    /* Either allows one request while the last data burst is still being decoded. */
    bool may_ask_ahead, has_new_segment;
    /* data bursts and RVs since a frame last decoded */
    uint64_t fruitless_answers, fruitless_rvs;
    double last_progress;
    dsc_plain_rate plain_rate;
    dsc_final_ack final_ack;

    bool takes_turns; /* at an access point, with one poll in each */
    bool has_polled;  /* in this turn */

    bool is_overhearing; /* see overhearer.h; `wishes` then has the recorded choice of fallback */
    bool keeps_listening;
    uint32_t batch_files, files_missing; /* of the latest batch */
    dsc_sealed_offer first_of_batch;
    bool is_caller_resuming; /* by its hello */
} dsc_receiving_end;

/* NULL unless the end is one. */
dsc_receiving_end *dsc_as_receiving_end(dsc_end *end);

static inline void dsc_enter_stage(dsc_receiving_end *self, dsc_stage next, double now)
{
    self->stage = next;
    self->arq.is_open = self->end.hears_at_work = false;
    dsc_csma_contend(&self->end.csma, now, 0);
}

/* True if it takes no visitor, but starts afresh for a new sender. The resume file keeps what had
 * come. */
static inline bool dsc_is_replaceable(const dsc_receiving_end *self)
{
    return self->binding.is_bound && (self->keeps_listening || self->batch_files > 0);
}

/* Begins a connection with a new sender. */
void dsc_turn_to_caller(dsc_receiving_end *self, unsigned station_id, unsigned connection);
/* Runs the timeouts for the awaited reply and for the sender. The transmit function also calls
 * it. */
void dsc_keep_time(dsc_receiving_end *self, double now);
/* Returns to listening for a hello. A receiver that has ended starts afresh, and any other stays
 * bound to its content. */
void dsc_receiving_end_listen(dsc_receiving_end *self);

/* Awaits the reply to a packet that goes now, and returns the packet's sequence number. */
unsigned dsc_await_reply(dsc_receiving_end *self, const dsc_packet_header *header, double now);

/* The form that is open, or is being asked for. */
static inline dsc_form_kind dsc_form_of(const dsc_receiving_end *self)
{
    const dsc_progress_report *report = &self->end.report;
    return report->fell_back        ? DSC_FALLBACK_FORM
           : report->is_by_versions ? DSC_VERSIONS_FORM
                                    : DSC_FIRST_FORM;
}

/* Each restart of the sender takes one. */
#define DSC_VERSION_TRIES 4

/* opening.c: sets up the decoder and the store for the offer's cheapest form. */
void dsc_open_offer(dsc_receiving_end *self, double now);
/* Opens it anew, with so many tries left for the versions form. What has come is void. */
void dsc_reopen(dsc_receiving_end *self, unsigned version_tries, double now);
/* Refuses the offer, with this thread's latest error message as the cause. */
void dsc_reject_offer(dsc_receiving_end *self, double now);
/* True if the rest of the first form is turning out dearer than all of the fallback. */
bool dsc_is_due_to_fall_back(const dsc_receiving_end *self);
/* Asks the sender for that, or for DSTTCM's other form, if either is due. */
bool dsc_asks_for_another_offer(dsc_receiving_end *self, double now);

/* versions.c: does a step between two rounds, and gives any bytes that this completes. False if
 * there is none to do: the file is complete, or an overhearer must wait for a query. */
bool dsc_versions_work(dsc_receiving_end *self, double now, dsc_span *bytes);
/* An overhearer's: begins the round of a recorded request, if that is new. False if it cannot. */
bool dsc_follow_round(dsc_receiving_end *self, const dsc_request *request);
/* Sets the request's round, and returns the seconds that the sender may take to make its reply. */
double dsc_write_round(const dsc_receiving_end *self, dsc_request *request);

/* requests.c: false if there is nothing to ask for yet. It may lower the header's `wanted`. */
bool dsc_write_request(dsc_receiving_end *self, double now, dsc_fields *at,
                       dsc_packet_header *header);

/* reassembly.c: the `work` of dsc_end_calls. */
bool dsc_reassembly_work(dsc_end *end, double now, bool may_defer);
void dsc_release_segments(dsc_receiving_end *self, double now);
/* Limits requests to the first `share` of the content, from 0 to 1. */
void dsc_allow_share(dsc_receiving_end *self, double share);

/* policy.c: true if its settings or its override call for DSTTCM's four modes. */
bool dsc_wants_papers_modes(const dsc_receiving_end *self);
/* True if it has yet to ask the sender of rate-compatible DSTTCM for those. */
bool dsc_is_due_to_turn(const dsc_receiving_end *self);

/* closing.c: ends the transfer, and starts to send the final ACK with that outcome. */
void dsc_conclude(dsc_receiving_end *self, dsc_transfer_outcome outcome, double now);
/* Binds to a connection's first offer. */
void dsc_bind(dsc_receiving_end *self, const dsc_sealed_offer *offered);
/* The station that it is speaking with becomes the bound sender. */
void dsc_hold_sender(dsc_receiving_end *self);
/* True if the present file is not the last of its batch. */
bool dsc_expects_another_file(const dsc_receiving_end *self);
/* Finishes the present file, and binds to the batch's next. */
void dsc_go_on_to(dsc_receiving_end *self, const dsc_sealed_offer *offered, double now);
/* The connection is over. `cause` is why, unless the transfer had been concluded. The receiver
 * ends, or listens for the next sender if it keeps listening or `is_replaced`. */
void dsc_hang_up(dsc_receiving_end *self, const char *cause, bool is_replaced);

#endif
