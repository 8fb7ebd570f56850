/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's side of the rounds. It looks for each reply's blocks in its old version, and puts
 * the new version together from those and the gaps that it fetches. */
#ifndef DSC_SOURCES_VERSIONS_MATCHER_H
#define DSC_SOURCES_VERSIONS_MATCHER_H

#include "sources/versions/hashes.h"
#include "sources/versions/rounds.h"

typedef struct {
    uint64_t start;
    int64_t shift; /* DSC_NOWHERE if it was not found */
} dsc_probe;

typedef struct {
    dsc_rounds rounds;
    uint64_t old_size;
    bool awaits_reply;
    dsc_query next; /* its verdict is set once the reply has been read */
    dsc_probe probes[DSC_MOST_PROBES];
    size_t probe_count;
    uint8_t *old_placed; /* what the old version has for the placed bytes */
    int8_t *side;        /* the same as a segment's side information */
    uint64_t *hashes;    /* of the reply, by block */
    dsc_sought *sought;

    uint64_t written;
    /* While a chunk is written: the next block, and the bytes that have been taken of its gaps. */
    size_t cursor, literal_taken, placed_taken;
    uint8_t *output;
} dsc_matcher;

/* As dsc_rounds_init() and dsc_rounds_start(). */
dsc_status dsc_matcher_init(dsc_matcher *matcher, dsc_segments *segments, long frame_bits,
                            dsc_pool *pool);
dsc_status dsc_matcher_start(dsc_matcher *matcher, dsc_reader old, uint64_t size);

/* Call it once the map has begun a round. It adds the reply's segments, with their sides. */
dsc_status dsc_matcher_await(dsc_matcher *matcher);
/* Call it once those have all come. It sets the verdict in `next`. */
dsc_status dsc_matcher_read_reply(dsc_matcher *matcher);

static inline bool dsc_matcher_has_output(const dsc_matcher *matcher)
{
    return matcher->next.has_chunk && matcher->written < matcher->rounds.map.horizon;
}

/* The next bytes of the new version. They stay until the next call. */
dsc_status dsc_matcher_output(dsc_matcher *matcher, dsc_span *bytes);

/* The shift of the first known block from `index` on, or else that which aligns the files' ends. */
int64_t dsc_shift_after(const dsc_matcher *matcher, size_t index);

/* How many bytes a reader has. */
uint64_t dsc_size_of(dsc_reader file);

#endif
