/* The messages of air format 2. Each function writes or reads one, and returns false if what it
 * read is malformed. What is to be read starts as zeros. */
#ifndef DSC_LINK_CONNECTION_MESSAGES_H
#define DSC_LINK_CONNECTION_MESSAGES_H

#include "link/connection/digest.h"
#include "link/link_scheme.h"
#include "sources/sketch.h"

#define DSC_MOST_PIECES 256

typedef struct {
    unsigned call_sign;
    bool wants_fallback;
} dsc_accept;

bool dsc_accept_fields(dsc_fields *at, dsc_accept *accept);

typedef struct {
    dsc_offer offer;
    dsc_digest digest;
    uint64_t fallback_size; /* 0 if there is none; otherwise there is a sketch to choose by */
    dsc_sketch sketch;
} dsc_sealed_offer;

bool dsc_offer_fields(dsc_fields *at, dsc_sealed_offer *sealed);

/* Fails if the offer is impossible or past a limit. Otherwise gives its content and frames. */
dsc_status dsc_check_offer(const dsc_offer *offer, dsc_content *content, uint64_t *frames);

/* Its answer is the pieces' symbols, in this order. Their frames rise. */
typedef struct {
    bool follows_miss; /* the receiver got no reply to its last packet */
    bool of_fallback;
    size_t count;
    dsc_piece pieces[DSC_MOST_PIECES]; /* their bits and symbols are not sent */
} dsc_request;

/* A fallback has the first offer's scheme. */
bool dsc_request_fields(dsc_fields *at, const dsc_scheme_fields *scheme, dsc_request *request);

typedef enum {
    DSC_EXACT,
    DSC_WRONG_DIGEST,
    DSC_UNUSABLE_OFFER,
    DSC_REFUSED,
    DSC_NOT_STORED,
    DSC_NO_PROGRESS,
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
