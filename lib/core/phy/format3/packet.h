/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What one burst of air format 3 carries. */
#ifndef DSC_PHY_FORMAT3_PACKET_H
#define DSC_PHY_FORMAT3_PACKET_H

#include <gnuradio/dsc/core/burst.h>

#include "base/fields.h"
#include "phy/format3/profile.h"

#define DSC_LINK_VERSION 3 /* a header's first field */
#define DSC_VERSION_BITS 2
#define DSC_PACKET_HEADER_BITS 44
#define DSC_SEQUENCES 64
#define DSC_CONNECTION_BITS 15
#define DSC_LONGEST_MESSAGE 8192                              /* bits */
#define DSC_LONGEST_ANSWER (16383 * (size_t)DSC_PAYLOAD_STEP) /* symbols */

/* A receiver sends the odd kinds, and a sender replies to each but a roll with the next. */
typedef enum {
    DSC_HELLO,
    DSC_ACCEPT,
    DSC_OFFER,
    DSC_REQUEST,
    DSC_ANSWER,
    DSC_VERDICT,
    DSC_GOODBYE,
    DSC_POLL,
    DSC_NOTICE,
    DSC_ROLL,
    DSC_PACKET_KINDS
} dsc_packet_kind;

/* In a hello's sequence: the sender has been in a transfer, and has lost its receiver. The higher
 * bits are its address, less 1. */
#define DSC_RESUMING 1

typedef struct {
    dsc_packet_kind kind;
    unsigned profile;    /* this burst's, which its chirp tells */
    unsigned wanted;     /* the profile in which the other end is to reply */
    unsigned connection; /* drawn by the receiver; in a hello, the sender's call sign */
    unsigned sequence;   /* counts a receiver's packets; a reply repeats it */
    size_t length;       /* an answer's symbols, or else the message's bits */
    bool was_clipped;    /* the latest burst from the other end was */
} dsc_packet_header;

typedef struct {
    dsc_packet_header header;
    const uint8_t *bits;                /* a message */
    const dsc_complex *symbols, *gains; /* an answer; it has gains once it is heard */
    /* The rest is known once it is heard. */
    double snr_db;
    bool is_clipped;
    bool has_true_gains; /* and not a modem's estimates */
    double header_snr_db,
        weakest_snr_db; /* without an equaliser: the mean, and in its deepest fade */
} dsc_packet;

static inline unsigned dsc_address_of(const dsc_packet_header *hello)
{
    return hello->sequence / 2 + 1;
}

/* All but the profile. False if they are of another version, or impossible. */
bool dsc_packet_header_fields(dsc_fields *at, dsc_packet_header *header);

size_t dsc_packet_payload(const dsc_packet_header *header);
/* The whole burst's. */
size_t dsc_packet_symbols(const dsc_packet_header *header);

#endif
