/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Bits without end, or packets, over the two-way link. A program adds them to an outbox, which a
 * sender empties, and takes them from an inbox, which a receiver fills. Any thread may call either,
 * and each must outlive its station. Bits lie one to a byte. */
#ifndef DSC_CORE_STREAM_H
#define DSC_CORE_STREAM_H

#include <gnuradio/dsc/core/station.h>

#define DSC_MAX_PDU_BYTES (1 << 20)
#define DSC_MAX_METADATA_BYTES (1 << 16)

/* A packet. It pairs with the side packet that has the same id. Those with none pair in order. */
typedef struct {
    const void *data;
    size_t size; /* in bytes; of a soft side packet in floats, one for each bit */
    const void *metadata;
    size_t metadata_size;
    bool has_id;
    uint64_t id;
    uint64_t position; /* from an inbox: as for bits, but counting packets */
} dsc_pdu;

typedef struct dsc_outbox dsc_outbox;

/* What is added waits for more to share its frames, but for no longer than `max_delay` seconds
 * while the link keeps up. A lone packet does not wait. */
DSC_FUNCTION dsc_status dsc_outbox_create(bool packets, double max_delay, dsc_outbox **outbox);
DSC_FUNCTION void dsc_outbox_destroy(dsc_outbox *outbox);

/* Returns how many it had room for. */
DSC_FUNCTION size_t dsc_outbox_add_bits(dsc_outbox *outbox, const uint8_t *bits, size_t count);
/* Fails if no outbox would take the packet. */
DSC_FUNCTION dsc_status dsc_check_pdu(const dsc_pdu *pdu);
/* Copies a packet that has passed that check. False if there is no room for it yet. */
DSC_FUNCTION bool dsc_outbox_add_pdu(dsc_outbox *outbox, const dsc_pdu *pdu);
/* Both ends finish once all that was added has arrived, and fail then if it `is_broken`. */
DSC_FUNCTION void dsc_outbox_close(dsc_outbox *outbox, bool is_broken);

DSC_FUNCTION dsc_status dsc_station_create_outbox_sender(const dsc_station_settings *settings,
                                                         dsc_link_scheme scheme, dsc_outbox *outbox,
                                                         dsc_station **station);

typedef struct {
    bool packets;
    bool soft_side;   /* side information is floats: log-likelihood ratios, positive for 1 */
    double side_wait; /* seconds for which data waits for its side information */
    int senders;      /* each is side information for the others, where no other has been added */
} dsc_inbox_settings;

typedef struct dsc_inbox dsc_inbox;

DSC_FUNCTION dsc_status dsc_inbox_create(const dsc_inbox_settings *settings, dsc_inbox **inbox);
DSC_FUNCTION void dsc_inbox_destroy(dsc_inbox *inbox);
/* For dsc_station_create_receiver() or dsc_station_create_gathering(). Addresses count from 1. */
DSC_FUNCTION dsc_store dsc_inbox_store(dsc_inbox *inbox, int address);

/* The n-th item that is ever added goes with the n-th bit that a sender's outbox was given. Returns
 * how many it had room for. */
DSC_FUNCTION size_t dsc_inbox_add_side(dsc_inbox *inbox, const void *items, size_t count);
/* False if there is no room for it yet. Its metadata is not used. */
DSC_FUNCTION bool dsc_inbox_add_side_pdu(dsc_inbox *inbox, const dsc_pdu *pdu);
/* No more side information will come, so nothing need wait for it. */
DSC_FUNCTION void dsc_inbox_close_side(dsc_inbox *inbox);

/* All that these give has passed its sender's digest. A sender is held back while much waits. */
DSC_FUNCTION bool dsc_inbox_is_empty(dsc_inbox *inbox, int address);
/* Returns how many it gave. `position` is the first one's in its sender's stream, so it jumps only
 * where an end was restarted. */
DSC_FUNCTION size_t dsc_inbox_take_bits(dsc_inbox *inbox, int address, uint8_t *bits, size_t room,
                                        uint64_t *position);
/* The packet's memory holds until the next call for that address. False if there is none. */
DSC_FUNCTION bool dsc_inbox_take_pdu(dsc_inbox *inbox, int address, dsc_pdu *pdu);

#endif
