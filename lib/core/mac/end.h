/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One end of a connection, as packets in and packets out. It has no modem and no clock.
 *
 * The receiver leads. A sender says hello until it is accepted, and from then on only replies. */
#ifndef DSC_MAC_END_H
#define DSC_MAC_END_H

#include <gnuradio/dsc/core/station.h>

#include "base/pool.h"
#include "mac/medium_access.h"
#include "mac/messages.h"
#include "phy/format3/packet.h"

typedef struct dsc_end dsc_end;

typedef enum { DSC_FOR_US, DSC_OUR_ECHO, DSC_ANOTHER_PAIRS } dsc_relevance;

typedef struct {
    dsc_relevance (*judge)(const dsc_end *end, const dsc_packet_header *header);
    /* Only a packet that is for us, and only while it has no work or `hears_at_work`. The packet's
     * memory must stay as it is until it has no work again. */
    void (*hear)(dsc_end *end, double now, const dsc_packet *packet);
    /* True if there is a packet to send now, which stays until the next call. */
    bool (*speak)(dsc_end *end, double now, dsc_packet *packet);
    /* One step of what it has heard and not yet dealt with. False if there was none, or
     * if it `may_defer` and leaves the step to its other threads. Then it still has work. */
    bool (*work)(dsc_end *end, double now, bool may_defer);
    void (*release)(dsc_end *end);
} dsc_end_calls;

/* Each end's state begins with this. */
struct dsc_end {
    dsc_pool pool;
    const dsc_end_calls *calls;
    double symbol_rate, timeout;
    dsc_access access;
    double arriving_until; /* a burst for us has begun, and should have ended by then */
    double first_heard;    /* NAN until then */
    double waiting_since;  /* for the other end; NAN before it is first told the time */
    double header_snr_db, weakest_snr_db; /* as in a packet, of late; the profiles go by them */
    bool hears_at_work;
    bool hears_clipping; /* in the latest burst for us */
    bool has_heard_other_version;
    bool has_no_modem;     /* on an ideal channel, where a packet is only its payload */
    uint64_t frames_begun; /* no piece of this frame or a later one has been counted */
    dsc_progress_report report;
    char cause[200];
    uint8_t message[DSC_LONGEST_MESSAGE]; /* on its way out */
};

/* It takes the camera for an offer of a stream, and otherwise the content. */
dsc_status dsc_sending_end_create(const dsc_station_settings *settings, const dsc_offer *offer,
                                  dsc_reader content, dsc_camera camera, dsc_end **end);
/* As dsc_station_add_xz_fallback(), or with an `unpacked_size` of 0 as dsc_station_add_fallback().
 */
dsc_status dsc_sending_end_add_fallback(dsc_end *end, const char *notes, uint64_t size,
                                        uint64_t unpacked_size, dsc_reader content);
dsc_status dsc_receiving_end_create(const dsc_station_settings *settings, dsc_store store,
                                    dsc_end **end);
dsc_status dsc_gathering_end_create(const dsc_station_settings *settings, const dsc_store *stores,
                                    int senders, bool evens_airtime, dsc_end **end);
/* As dsc_station_progress_from(). */
const dsc_progress_report *dsc_gathered_report(const dsc_end *end, int address);
/* NULL unless the end is a receiver that has an offer. */
const struct dsc_collector *dsc_collector_of(const dsc_end *end);
dsc_end *dsc_end_of_station(const dsc_station *station);
void dsc_end_destroy(dsc_end *end);

static inline bool dsc_has_ended(const dsc_end *end)
{
    return end->report.phase >= DSC_SUCCEEDED;
}

/* A burst is on the air, and ends at `until`. May be repeated as it goes on. */
void dsc_end_sense(dsc_end *end, const dsc_packet_header *header, double until);

/* What the two ends share. */
dsc_status dsc_end_create(const dsc_station_settings *settings, const dsc_end_calls *calls,
                          size_t size, dsc_end **end);
void dsc_end_count(dsc_end *end, const dsc_packet_header *header);
/* Of an answer that was sent or heard. */
void dsc_end_count_pieces(dsc_end *end, const dsc_request *request);
void dsc_end_note_contact(dsc_end *end, double now, const dsc_packet *packet);
void dsc_end_note_miss(dsc_end *end);
/* For the other end's next burst, which may be one that is too costly to miss. */
unsigned dsc_end_wanted_profile(const dsc_end *end, bool is_costly);
bool dsc_end_has_timed_out(dsc_end *end, double now);
void dsc_end_fail(dsc_end *end, const char *cause);
size_t dsc_end_symbols(const dsc_end *end, const dsc_packet_header *header);
double dsc_end_duration(const dsc_end *end, const dsc_packet_header *header);

#endif
