/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What both ends keep while a file goes against an older version. A reply is one or two segments of
 * a stream of bits: bytes without side information, and then the placed bytes. */
#ifndef DSC_SOURCES_VERSIONS_ROUNDS_H
#define DSC_SOURCES_VERSIONS_ROUNDS_H

#include "sources/versions/chunk.h"

typedef struct {
    dsc_reader file; /* this end's version */
    dsc_segments *segments;
    long frame_bits;
    dsc_block_map map;
    dsc_chunk chunk;
    dsc_query_bits query; /* of the present round */
    uint64_t first_frame; /* the same */
    uint8_t *reply;       /* its checks and hashes, or a pack's size and first bytes */
    uint8_t *reply_bits;  /* the same, with a bit in each byte */
} dsc_rounds;

/* It must be zeros, and is released even if this fails. */
dsc_status dsc_rounds_init(dsc_rounds *rounds, dsc_segments *segments, long frame_bits,
                           dsc_pool *pool);
/* Begins at the first round, even if there were some before. */
dsc_status dsc_rounds_start(dsc_rounds *rounds, dsc_reader file, uint64_t size);
void dsc_rounds_release(dsc_rounds *rounds);

/* Parses the next query. False if it is malformed. */
bool dsc_read_query(const dsc_rounds *rounds, const dsc_query_bits *bits, dsc_query *query);
/* Parses it, and applies it to the map. */
dsc_status dsc_rounds_apply(dsc_rounds *rounds, const dsc_query_bits *bits);
/* Adds the segments of the round that has begun. Returns that of the placed bytes, or NULL. */
dsc_segment *dsc_rounds_add_segments(dsc_rounds *rounds);

static inline bool dsc_is_of_this_round(const dsc_rounds *rounds, uint64_t frame)
{
    return frame >= rounds->first_frame && frame < rounds->segments->frames;
}

/* At the sender: makes the reply of the round that has begun. */
dsc_status dsc_rounds_reply(dsc_rounds *rounds);

#endif
