/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the receiver has of the new version so far. Both ends keep this map alike, by applying the
 * same queries. Only the receiver knows where the blocks lie in its old version. */
#ifndef DSC_SOURCES_VERSIONS_BLOCK_MAP_H
#define DSC_SOURCES_VERSIONS_BLOCK_MAP_H

#include <gnuradio/dsc/core/status.h>

#include "sources/versions/query.h"

/* The most bytes of the gaps that are fetched together. */
#define DSC_CHUNK_BYTES (1 << 20)
#define DSC_CHECK_BITS 20
#define DSC_PACKED_SIZE_BITS 21
/* A hash has this many bits more than it takes to name a place of its search. */
#define DSC_HASH_MARGIN 8
#define DSC_IN_PLACE_BITS 11
/* In the first round, the blocks are parted by probes: short blocks that are looked for anywhere.
 * Those are found even among many edits. They show whether the files are versions at all, and where
 * their parts lie. */
#define DSC_PROBE_BYTES 40
#define DSC_MOST_PROBES 32

typedef enum {
    DSC_GAP,
    DSC_HASHED,  /* the present reply has its hash */
    DSC_CLAIMED, /* it was found by its hash, and the present reply has its check */
    DSC_DOUBTED, /* that check failed, and the present reply has one of this block alone */
    DSC_FOUND
} dsc_block_state;

typedef struct {
    uint64_t start, length;
    /* At the receiver: its place in the old version, less `start`. A gap has that of what comes
     * before it. At the sender it is 0. */
    int64_t shift;
    uint8_t state, way;
    uint8_t level; /* of the split that made it */
    uint8_t hash_bits;
} dsc_block;

typedef struct {
    uint64_t size;
    dsc_block *blocks; /* in order, from the first byte that the receiver has not written */
    size_t count;
    uint64_t rounds, horizon;
    uint64_t found_bytes, missing_bytes; /* of the whole file */
    dsc_action action;                   /* from here on, all is of the present round */
    size_t hashed, claimed, doubted;
    size_t literal_bytes, placed_bytes; /* of the gaps before the horizon, or of a sample */
    size_t first_bytes;                 /* of a pack */
} dsc_block_map;

/* The map must be zeros or have been started before. */
dsc_status dsc_map_start(dsc_block_map *map, uint64_t size);
void dsc_map_release(dsc_block_map *map);

/* The present reply has the checks of the claimed blocks, and then those of the doubted. */
static inline size_t dsc_shared_checks(const dsc_block_map *map)
{
    return (map->claimed + DSC_BLOCKS_OF_A_CHECK - 1) / DSC_BLOCKS_OF_A_CHECK;
}

/* The next query, with only its counts set. */
dsc_query dsc_map_blank_query(const dsc_block_map *map);
/* The two halves of a query: its verdict, and its action. They fail if it does not fit the map. */
dsc_status dsc_map_settle(dsc_block_map *map, const dsc_query *query);
dsc_status dsc_map_begin(dsc_block_map *map, const dsc_query *query);

/* The bytes of the reply that have no side information, but for a fetch's. */
size_t dsc_map_reply_bytes(const dsc_block_map *map);

/* The blocks that a split at that level would hash of a gap. */
uint64_t dsc_count_blocks(const dsc_block *gap, dsc_way way, unsigned level);
unsigned dsc_hash_bits(const dsc_block *gap, dsc_way way, unsigned side_bits);

static inline uint64_t dsc_end_of(const dsc_block *block)
{
    return block->start + block->length;
}

static inline bool dsc_is_known(const dsc_block *block)
{
    return block->state >= DSC_CLAIMED;
}

/* The least n for which 2^n is at least `count`. */
static inline unsigned dsc_ceil_log2(uint64_t count)
{
    return count > 1 ? 64 - (unsigned)__builtin_clzll(count - 1) : 0;
}

#endif
