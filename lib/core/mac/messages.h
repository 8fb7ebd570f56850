/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The messages of air format 3. Each function writes or reads one, and returns false if what it
 * read is malformed. What is to be read starts as zeros. */
#ifndef DSC_MAC_MESSAGES_H
#define DSC_MAC_MESSAGES_H

#include "harq/scheme.h"
#include "mac/digest.h"
#include "sources/sketch.h"

#define DSC_MOST_PIECES 256

typedef struct {
    unsigned call_sign;
    bool wants_fallback;
    bool wants_scheme;
    dsc_link_scheme scheme;
} dsc_accept;

bool dsc_accept_fields(dsc_fields *at, dsc_accept *accept);

typedef struct {
    dsc_offer offer;
    dsc_digest digest;      /* for a stream, a number that the sender drew */
    uint64_t fallback_size; /* 0 if there is none; otherwise there is a sketch to choose by */
    dsc_sketch sketch;
} dsc_sealed_offer;

bool dsc_offer_fields(dsc_fields *at, dsc_sealed_offer *sealed);

/* Whether the two offer the same thing, however it is coded. Streams have no digest beforehand, so
 * they are judged by their names and formats. */
bool dsc_is_same_content(const dsc_sealed_offer *a, const dsc_sealed_offer *b);

/* Of a path, with slashes of either kind. */
const char *dsc_last_part_of(const char *name);

/* What both ends work out from an offer. */
typedef struct {
    const dsc_source_model *model;
    dsc_content content;
    uint64_t frames; /* of the content, or of one picture of a stream */
    dsc_frame_lengths lengths;
} dsc_terms_of_offer;

/* Fails if the offer is impossible or past a limit. */
dsc_status dsc_check_offer(const dsc_offer *offer, dsc_terms_of_offer *terms);

/* Its answer is the pieces' symbols, in this order. Their frames rise. */
typedef struct {
    bool follows_miss; /* the receiver got no reply to its last packet */
    bool of_fallback;
    size_t count;
    dsc_piece pieces[DSC_MOST_PIECES]; /* their bits and symbols are not sent */
} dsc_request;

/* A fallback has the first offer's scheme. */
bool dsc_request_fields(dsc_fields *at, const dsc_harq *scheme, dsc_request *request);

/* The senders that a gathering has in mind. */
typedef struct {
    size_t count;
    unsigned connections[DSC_MAX_SENDERS];
} dsc_roll;

bool dsc_roll_fields(dsc_fields *at, dsc_roll *roll);

/* A receiver polls for a picture only once it has finished the one so many before. */
#define DSC_OPEN_PICTURES 2

bool dsc_poll_fields(dsc_fields *at, uint64_t *picture);

typedef enum {
    DSC_PICTURE_PENDING,
    DSC_PICTURE_TAKEN,
    DSC_NO_MORE_PICTURES,
    DSC_SOURCE_FAILED,
    DSC_PICTURE_GONE,
    DSC_KINDS_OF_NEWS
} dsc_news;

/* Times are in seconds. */
typedef struct {
    dsc_news news;
    double pause; /* before the next poll */
    /* Of a picture that was taken. Its frames have their CRCs too, so half a digest will do. */
    double age;
    uint64_t dropped; /* in all, before it */
    char notes[DSC_MAX_NOTES_BYTES + 1];
    uint8_t digest[8];
} dsc_notice;

bool dsc_notice_fields(dsc_fields *at, dsc_notice *notice);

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
    DSC_OUTCOMES
} dsc_transfer_outcome;

/* For either end to say. */
const char *dsc_outcome_cause(dsc_transfer_outcome outcome);

typedef struct {
    dsc_transfer_outcome outcome;
    dsc_digest digest; /* of what the receiver has */
    double plain_rate;
} dsc_verdict;

bool dsc_verdict_fields(dsc_fields *at, dsc_verdict *verdict);

#endif
