/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The MAC state machine of one end of a connection: packets in, packets out. The caller supplies
 * the modem and the time, so it runs in simulated time too.
 *
 * The receiver is the master. A sender repeats a hello until it is accepted, and then only
 * replies. */
#ifndef DSC_MAC_END_H
#define DSC_MAC_END_H

#include <gnuradio/dsc/core/stream.h>

#include "base/pool.h"
#include "mac/cipher.h"
#include "mac/csma.h"
#include "mac/messages.h"
#include "phy/format3/packet.h"

typedef struct dsc_end dsc_end;

/* A received burst is addressed to this end, is its own transmission, or belongs to another
 * link. */
typedef enum { DSC_FOR_US, DSC_OUR_ECHO, DSC_ANOTHER_PAIRS } dsc_relevance;

typedef struct {
    dsc_relevance (*classify)(const dsc_end *end, const dsc_packet_header *header);
    /* Receives a packet that `classify` found to be for this end. Call it only while no work is
     * pending, or `hears_at_work` is set. The packet's memory must stay valid until that work is
     * done. */
    void (*receive)(dsc_end *end, double now, const dsc_packet *packet);
    /* True if there is a packet to transmit now. It stays valid until the next call. */
    bool (*transmit)(dsc_end *end, double now, dsc_packet *packet);
    /* Does one step of pending work, such as decoding. False if there was none, or if `may_defer`
     * let it leave the step to its worker threads, in which case work is still pending. */
    bool (*work)(dsc_end *end, double now, bool may_defer);
    void (*release)(dsc_end *end);
} dsc_end_calls;

/* The base class: the first member of the sender's, the receiver's and the access point's state.
 * Times are in seconds. */
struct dsc_end {
    dsc_pool pool;
    const dsc_end_calls *calls;
    double symbol_rate, timeout;
    double silence; /* around each burst; the peer is taken to have as much */
    dsc_key key;
    dsc_session session;
    dsc_csma csma;
    double arriving_until; /* when the burst for this end that is now arriving should end */
    double first_heard;    /* time of the first packet from the peer, or NAN */
    double waiting_since;  /* start of the timeout for the peer; NAN before the first call */
    double header_snr_db, weakest_snr_db; /* smoothed; they select the control MCS */
    bool hears_at_work;                   /* a packet may be received while work is pending */
    bool hears_clipping;                  /* the latest burst for this end clipped the converter */
    bool has_heard_other_version;         /* of the air format */
    bool has_no_modem;     /* on an ideal channel, where a packet is only its payload */
    uint64_t frames_begun; /* an RV of an earlier frame counts as a retransmission */
    dsc_progress_report report;
    char cause[256];                      /* why it failed */
    uint8_t message[DSC_LONGEST_MESSAGE]; /* the control message being transmitted */
};

/* It reads from `camera` if the offer is a stream, and otherwise from `content`. */
dsc_status dsc_sending_end_create(const dsc_station_settings *settings, const dsc_offer *offer,
                                  dsc_reader content, dsc_camera camera, dsc_end **end);
/* Fails unless the end is the sender of a lone file, and has not begun. */
dsc_status dsc_unsent_file_of(dsc_end *end, dsc_file **file);
dsc_status dsc_outbox_sending_end_create(const dsc_station_settings *settings,
                                         dsc_link_scheme scheme, dsc_outbox *outbox, dsc_end **end);
dsc_status dsc_batch_sending_end_create(const dsc_station_settings *settings, dsc_file_batch batch,
                                        dsc_end **end);
dsc_status dsc_receiving_end_create(const dsc_station_settings *settings, dsc_store store,
                                    dsc_end **end);
dsc_status dsc_access_point_create(const dsc_station_settings *settings, const dsc_store *stores,
                                   int senders, bool evens_airtime, dsc_end **end);
/* NULL unless the end is an access point with that address. */
dsc_end *dsc_access_point_member(const dsc_end *end, int address);
/* NULL unless the end is a receiver that has an offer. */
const struct dsc_harq_receiver *dsc_harq_receiver_of(const dsc_end *end);
/* The station takes the end, even if this fails. */
dsc_status dsc_station_of_end(const dsc_station_settings *settings, dsc_end *end,
                              dsc_station **station);
dsc_end *dsc_end_of_station(const dsc_station *station);
void dsc_end_destroy(dsc_end *end);

static inline bool dsc_has_ended(const dsc_end *end)
{
    return end->report.phase >= DSC_SUCCEEDED;
}

/* Carrier sense: reports a burst that ends at `until`. Call it again to update that time. */
void dsc_end_sense(dsc_end *end, const dsc_packet_header *header, double until);

/* The rest is for the implementations of an end. */
dsc_status dsc_end_create(const dsc_station_settings *settings, const dsc_end_calls *calls,
                          size_t size, dsc_end **end);
/* Gives `made` to the caller if `status` is DSC_OK, and otherwise destroys it. Returns `status`. */
dsc_status dsc_end_hand_over(dsc_status status, dsc_end *made, dsc_end **end);
/* True if the header is a hello from a station that has another key. */
bool dsc_is_strangers_hello(const dsc_end *end, const dsc_packet_header *header);
/* Adds a burst to the report's airtime. */
void dsc_end_count(dsc_end *end, const dsc_packet_header *header);
/* Adds the redundancy versions (RVs) of a data burst, sent or received, to the report. */
void dsc_end_count_rvs(dsc_end *end, dsc_burst_load load);
/* Updates the SNR estimates and the transmit power from a packet of the peer's. */
void dsc_end_note_contact(dsc_end *end, double now, const dsc_packet *packet);
/* Raises the transmit power a step after a lost burst, if it was backed off. */
void dsc_end_note_miss(dsc_end *end);
/* The control MCS to ask of the peer. A burst that `is_costly` to lose gets a larger fade
 * margin. */
unsigned dsc_end_wanted_mcs(const dsc_end *end, bool is_costly);
bool dsc_end_has_timed_out(dsc_end *end, double now);
/* Sets the cause of a failure that is still to come. The first that is given stands. */
void dsc_end_blame(dsc_end *end, const char *cause);
void dsc_end_fail(dsc_end *end, const char *cause);
/* Ends the transfer: it has succeeded if `cause` is "". */
void dsc_end_finish(dsc_end *end, const char *cause);
/* Replaces the last file's outcome with that of them all. */
void dsc_end_finish_batch(dsc_end *end, uint32_t missing, uint32_t count);
/* Clears the report for the next transfer. `now` is NAN if that may be with another station. */
void dsc_end_begin_transfer(dsc_end *end, double now);
size_t dsc_end_symbols(const dsc_end *end, const dsc_packet_header *header);
double dsc_end_duration(const dsc_end *end, const dsc_packet_header *header);

#endif
