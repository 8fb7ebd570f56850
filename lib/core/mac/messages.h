/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The MAC's control messages, as in docs/reference/air-format-3.md. Each *_fields() function both
 * serialises and parses one, as `at` directs, and returns false if it is malformed. Zero a
 * structure before parsing into it. */
#ifndef DSC_MAC_MESSAGES_H
#define DSC_MAC_MESSAGES_H

#include "harq/scheme.h"
#include "mac/digest.h"
#include "sources/sketch.h"
#include "sources/versions/query.h"

/* Redundancy versions (RVs) in one request, and so the most HARQ processes. */
#define DSC_MOST_RVS 256
/* In one answer: half of the sequence numbers. */
#define DSC_MOST_BURSTS 32

typedef struct {
    unsigned station_id;
    bool wants_fallback;
    bool wants_scheme;
    dsc_link_scheme scheme;
    unsigned nonce; /* only on a link with a key */
} dsc_accept;

bool dsc_accept_fields(dsc_fields *at, bool is_open, dsc_accept *accept);

typedef struct {
    dsc_offer offer;
    dsc_digest digest;      /* for a stream, a random number */
    uint64_t fallback_size; /* bytes of the compressed file, or 0 */
    bool has_versions;      /* it can also go against an older version */
    dsc_digest file_digest; /* then that of the file's own bytes */
    dsc_sketch sketch;      /* only if it has another form */
} dsc_sealed_offer;

/* The forms of a file. The numbers are on the air. */
typedef enum { DSC_FIRST_FORM, DSC_FALLBACK_FORM, DSC_VERSIONS_FORM } dsc_form_kind;

/* The file's own bytes, of an offer of bits or a table. */
static inline uint64_t dsc_file_size_of(const dsc_offer *offer)
{
    return offer->packing == DSC_TABLE ? offer->unpacked_size : offer->size;
}

bool dsc_can_have_versions(const dsc_offer *offer);
/* How the replies of the versions form are coded: as a stream of bits. It is never sent. */
dsc_offer dsc_offer_of_replies(const dsc_offer *first);

bool dsc_offer_fields(dsc_fields *at, dsc_sealed_offer *sealed);

/* True if both offer the same content, whatever its coding. A stream has no digest in advance, so
 * streams are compared by name and format. */
bool dsc_is_same_content(const dsc_sealed_offer *a, const dsc_sealed_offer *b);

/* The base name of a path, with / or \ as separator. */
const char *dsc_last_part_of(const char *name);

/* The parameters that both ends derive from an offer. */
typedef struct {
    const dsc_source_model *model;
    dsc_content content;
    uint64_t frames; /* of the content, or of one picture of a video; otherwise 0 */
    dsc_frame_lengths lengths;
    uint64_t bits; /* of those frames */
} dsc_terms_of_offer;

/* Fails if the offer is impossible or past a limit. */
dsc_status dsc_check_offer(const dsc_offer *offer, dsc_terms_of_offer *terms);

/* A request for RVs, in rising order of frame. The answer carries their symbols in that order, in
 * one burst or in a train of bursts back to back. Those count on from the request's sequence. */
typedef struct {
    bool follows_miss; /* the receiver got no reply to its last packet */
    dsc_form_kind form;
    uint64_t round;       /* of the versions form, from 1 */
    dsc_query_bits query; /* of that round; empty once the sender has shown that it has it */
    size_t count;
    dsc_rv rvs[DSC_MOST_RVS];        /* `bits` and `symbols` are derived, not sent */
    bool begins_burst[DSC_MOST_RVS]; /* never set for the first */
} dsc_request;

/* The RVs of one burst. */
typedef struct {
    const dsc_rv *rvs;
    size_t count, symbols;
} dsc_burst_load;

unsigned dsc_bursts_of(const dsc_request *request);
dsc_burst_load dsc_load_of(const dsc_request *request, unsigned burst);
/* True if every burst is short enough. */
bool dsc_bursts_fit(const dsc_request *request);

/* `scheme` is the first offer's, which a fallback shares. */
bool dsc_request_fields(dsc_fields *at, const dsc_harq *scheme, dsc_request *request);

/* The polling list: the connections that an access point is serving. */
typedef struct {
    size_t count;
    unsigned connections[DSC_MAX_SENDERS];
} dsc_polling_list;

bool dsc_polling_list_fields(dsc_fields *at, dsc_polling_list *polling_list);

typedef struct {
    uint64_t segment;    /* the next that the receiver has no status of */
    uint64_t unfinished; /* of those before it; the rest are acknowledged */
    bool has_room;       /* otherwise the poll only shows that the receiver is there */
    bool may_ring;       /* after "not yet", the sender may reply again as soon as it has news */
} dsc_poll;

bool dsc_poll_fields(dsc_fields *at, dsc_poll *poll);

/* In bits, of the list of a segment's packets. It leaves a status short enough to cross a fade. */
#define DSC_LONGEST_PDU_LIST 4096

/* What a status says of a segment of bits or packets. */
typedef struct {
    uint64_t bits;     /* or 0 for a picture */
    uint8_t number;    /* the low bits of the poll's segment, against a late copy of a status */
    uint64_t position; /* the bits or packets before it */
    bool is_lone;      /* no more is expected, so the next poll need not wait once this has come */
    size_t list_bits;
    uint8_t list[DSC_LONGEST_PDU_LIST]; /* see pdu_list.h */
} dsc_extent;

typedef enum {
    DSC_SEGMENT_PENDING,
    DSC_SEGMENT_TAKEN,
    DSC_NO_MORE_SEGMENTS,
    DSC_SOURCE_FAILED,
    DSC_SEGMENT_GONE,
    DSC_KINDS_OF_NEWS
} dsc_news;

/* The sender's reply to a poll. It also stands in for an answer that cannot be given,
 * and for an offer that is not ready. Times are in seconds. */
typedef struct {
    dsc_news news;
    double pause; /* before the next poll */
    /* The rest is only for DSC_SEGMENT_TAKEN. Half a digest is enough, since each frame has a
     * CRC. */
    double age;
    uint64_t dropped; /* pictures dropped so far */
    char notes[DSC_MAX_NOTES_BYTES + 1];
    uint8_t digest[8];
    dsc_extent extent;
} dsc_segment_status;

/* Sets the digest that a status would have of these bytes, with its notes and extent. */
void dsc_digest_segment(const dsc_content *content, dsc_span bytes,
                        const dsc_segment_status *status, uint8_t digest[8]);

/* Seconds. It caps the pause that the sender suggests, so that the sender never times out. */
#define DSC_LONGEST_PAUSE 1.0

bool dsc_segment_status_fields(dsc_fields *at, dsc_segment_status *status);

typedef enum {
    DSC_EXACT,
    DSC_WRONG_DIGEST,
    DSC_UNUSABLE_OFFER,
    DSC_REFUSED,
    DSC_NOT_STORED,
    DSC_NO_PROGRESS,
    DSC_BROKEN_SOURCE,
    DSC_JOINED_LATE,
    DSC_NO_SUCH_ADDRESS,
    DSC_ADDRESS_TAKEN,
    DSC_NAME_TAKEN,
    DSC_OTHER_CONTENT,
    DSC_ONE_FILE_ONLY,
    DSC_CHANGED_SOURCE,
    DSC_OUTCOMES
} dsc_transfer_outcome;

/* The outcome as an error message, worded to suit either end. */
const char *dsc_outcome_cause(dsc_transfer_outcome outcome);

/* True of a refusal that is of the sender and not of one file, and so ends a batch. */
static inline bool dsc_ends_the_connection(dsc_transfer_outcome outcome)
{
    return outcome >= DSC_NO_SUCH_ADDRESS && outcome <= DSC_ONE_FILE_ONLY;
}

typedef struct {
    dsc_transfer_outcome outcome; /* the result that this final ACK reports */
    dsc_digest digest;            /* of what the receiver has */
    double plain_rate;            /* see plain_rate.h */
    uint32_t file_index;          /* as in dsc_offer */
} dsc_final_ack;

bool dsc_final_ack_fields(dsc_fields *at, dsc_final_ack *final_ack);

#endif
