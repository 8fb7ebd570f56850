/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A file goes against an older version in rounds. In each, the receiver sends a query. That says
 * what it made of the last reply, and what it wants next. */
#ifndef DSC_SOURCES_VERSIONS_QUERY_H
#define DSC_SOURCES_VERSIONS_QUERY_H

#include "base/fields.h"

/* These keep a query within half of a request. */
#define DSC_MOST_HASHES 2048
#define DSC_MOST_GAPS 768
#define DSC_LONGEST_QUERY 5120

/* A hash is short, and so may match falsely. So many found blocks then share one strong check. If
 * that fails, each gets its own. */
#define DSC_BLOCKS_OF_A_CHECK 16

typedef enum {
    DSC_SPLIT,  /* hashes of the gaps' blocks */
    DSC_SAMPLE, /* a little of the placed gaps, to show how much they differ */
    DSC_PACK,   /* the size and first bytes of the literal gaps, compressed */
    DSC_FETCH   /* the rest of those, and the placed gaps */
} dsc_action;

/* What an action does with a gap. In a split, the hashes grow with the places to be searched. */
typedef enum {
    DSC_LEFT_OUT, /* of a split or a sample; in a pack, it is literal */
    DSC_IN_PLACE, /* where its neighbours suggest; in a sample or a pack, it is placed */
    DSC_AT_EDGES, /* the same, for only the blocks at its ends */
    DSC_NEARBY,
    DSC_ANYWHERE
} dsc_way;

typedef struct {
    /* The verdict on the last reply. Both ends know the counts, which are not sent. */
    size_t checks, hashes;
    bool has_failed[2 * DSC_MOST_HASHES];
    bool is_found[DSC_MOST_HASHES];
    bool has_chunk; /* the receiver now has all that lies before the horizon */

    dsc_action action;
    uint64_t beyond;      /* the bytes past the horizon, which the action leaves alone */
    unsigned level;       /* of a split: blocks have 2^level bytes */
    unsigned side_bits;   /* the same: the receiver's version has at most 2^side_bits bytes */
    size_t bytes;         /* of a sample, or the first bytes of a pack */
    size_t skipped, gaps; /* `ways` are of so many gaps, after the skipped. The rest are left out */
    uint8_t ways[DSC_MOST_GAPS];
} dsc_query;

bool dsc_has_a_failed_check(const dsc_query *query);

/* Writes or reads it. False if it is malformed. */
bool dsc_query_fields(dsc_fields *at, dsc_query *query);

/* A query as a request carries it, with a bit in each byte. */
typedef struct {
    size_t count;
    uint8_t bits[DSC_LONGEST_QUERY];
} dsc_query_bits;

#endif
