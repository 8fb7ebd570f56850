/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The packet of air format 3: one burst's header, and its control message or coded data.
 * docs/reference/air-format-3.md lists the fields. */
#ifndef DSC_PHY_FORMAT3_PACKET_H
#define DSC_PHY_FORMAT3_PACKET_H

#include <gnuradio/dsc/core/burst.h>

#include "base/fields.h"
#include "phy/format3/control_mcs.h"

#define DSC_LINK_VERSION 3 /* a header's first field */
#define DSC_VERSION_BITS 2
#define DSC_PACKET_HEADER_BITS 44
/* The 6-bit sequence number wraps here. */
#define DSC_SEQUENCES 64
#define DSC_CONNECTION_BITS 15
/* The 14-bit length field counts a message's bits, or an answer's symbols in steps. */
#define DSC_LONGEST_MESSAGE 8192                              /* bits */
#define DSC_LONGEST_ANSWER (16383 * (size_t)DSC_PAYLOAD_STEP) /* symbols */

/* The file's receiver sends the odd kinds. The sender replies to each with the next kind, except to
 * DSC_POLLING_LIST, which has no reply. */
typedef enum {
    DSC_HELLO,
    DSC_ACCEPT,
    DSC_OFFER,
    DSC_REQUEST,
    DSC_ANSWER,
    DSC_FINAL_ACK,
    DSC_GOODBYE,
    DSC_POLL,
    DSC_STATUS,
    DSC_POLLING_LIST,
    DSC_PACKET_KINDS
} dsc_packet_kind;

/* A flag in a hello's `sequence`: the sender has lost its receiver during a transfer. The higher
 * bits are the sender's address, less 1. */
#define DSC_RESUMING 1

typedef struct {
    dsc_packet_kind kind;
    unsigned mcs;        /* this burst's control MCS, signalled by its chirp */
    unsigned wanted;     /* the control MCS in which the other end is to reply */
    unsigned connection; /* chosen by the receiver; in a hello, the sender's station ID */
    unsigned sequence;   /* counts a receiver's packets; a reply repeats it */
    size_t length;       /* an answer's symbols, or else the message's bits */
    bool was_clipped;    /* the other end's latest burst clipped this end's ADC */
    unsigned key_check;  /* a hello's, which has no length: see mac/cipher.h */
} dsc_packet_header;

typedef struct {
    dsc_packet_header header;
    const uint8_t *bits;                /* a control message */
    const dsc_complex *symbols, *gains; /* an answer's coded data; gains only on reception */
    /* The remaining fields are set on reception. */
    double snr_db;
    bool is_clipped;
    bool has_true_gains; /* exact, from a simulated channel, and not estimated */
    double header_snr_db,
        weakest_snr_db; /* before equalisation: the mean, and in the deepest fade */
    double time;        /* of its start, in seconds of the samples that were heard */
} dsc_packet;

static inline unsigned dsc_address_of(const dsc_packet_header *hello)
{
    return hello->sequence / 2 + 1;
}

/* Reads or writes every field but `mcs`, which the chirp signals. False if the header is of
 * another version, or invalid. */
bool dsc_packet_header_fields(dsc_fields *at, dsc_packet_header *header);

/* Symbols in the payload, without pilots. */
size_t dsc_packet_payload(const dsc_packet_header *header);
/* Symbols in the whole burst, with its preamble, pilots, ramps and guard. */
size_t dsc_packet_symbols(const dsc_packet_header *header);

#endif
