/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/rounds.h"

#include "base/bits.h"
#include "base/fail.h"
#include "sources/versions/hashes.h"

#include <string.h>

/* Of the hashes, which have at most 40 bits each, with room for the checks and a pack's bytes. */
#define MOST_REPLY_BYTES (8 * DSC_MOST_HASHES)

dsc_status dsc_rounds_init(dsc_rounds *rounds, dsc_segments *segments, long frame_bits,
                           dsc_pool *pool)
{
    rounds->segments = segments;
    rounds->frame_bits = frame_bits;
    rounds->reply = DSC_TAKE(pool, uint8_t, MOST_REPLY_BYTES + 1);
    rounds->reply_bits = dsc_pool_reserve(pool, MOST_REPLY_BYTES, 8);
    dsc_chunk_init(&rounds->chunk, pool);
    return dsc_pool_status(pool);
}

dsc_status dsc_rounds_start(dsc_rounds *rounds, dsc_reader file, uint64_t size)
{
    rounds->file = file;
    rounds->first_frame = 0;
    *rounds->segments = (dsc_segments){0};
    return dsc_map_start(&rounds->map, size);
}

void dsc_rounds_release(dsc_rounds *rounds)
{
    dsc_map_release(&rounds->map);
}

bool dsc_read_query(const dsc_rounds *rounds, const dsc_query_bits *bits, dsc_query *query)
{
    *query = dsc_map_blank_query(&rounds->map);
    dsc_fields at = dsc_fields_reading(bits->bits, bits->count);
    return dsc_query_fields(&at, query);
}

dsc_status dsc_rounds_apply(dsc_rounds *rounds, const dsc_query_bits *bits)
{
    dsc_query query;
    if (!dsc_read_query(rounds, bits, &query))
        return DSC_FAIL(DSC_INVALID, "a query is malformed");
    rounds->query = *bits;
    DSC_TRY(dsc_map_settle(&rounds->map, &query));
    return dsc_map_begin(&rounds->map, &query);
}

static dsc_segment *add_segment(const dsc_rounds *rounds, uint8_t *bytes, size_t count)
{
    if (count == 0)
        return NULL;
    dsc_segment *segment = dsc_segment_at(rounds->segments, rounds->segments->count);
    *segment = (dsc_segment){.bits = 8 * count, .bytes = bytes};
    dsc_add_segment(rounds->segments, 0, rounds->frame_bits);
    return segment;
}

dsc_segment *dsc_rounds_add_segments(dsc_rounds *rounds)
{
    const dsc_block_map *map = &rounds->map;
    const dsc_chunk *chunk = &rounds->chunk;
    rounds->first_frame = rounds->segments->frames;
    if (map->action != DSC_FETCH)
        add_segment(rounds, rounds->reply, dsc_map_reply_bytes(map));
    else if (chunk->packed_bytes > map->first_bytes)
        add_segment(rounds, chunk->packed + map->first_bytes,
                    chunk->packed_bytes - map->first_bytes);
    return map->action == DSC_PACK ? NULL : add_segment(rounds, chunk->placed, map->placed_bytes);
}

static void hash_field(dsc_fields *at, unsigned bits, uint64_t hash)
{
    at->failed = at->failed || hash == DSC_NO_HASH;
    dsc_field(at, (int)bits, hash);
}

static dsc_status write_reply(dsc_rounds *rounds)
{
    const dsc_block_map *map = &rounds->map;
    const size_t bytes = dsc_map_reply_bytes(map) - map->first_bytes;
    dsc_fields at = dsc_fields_writing(memset(rounds->reply_bits, 0, 8 * bytes), 8 * bytes);
    for (size_t i = 0, next = 0; i < dsc_shared_checks(map) + map->doubted; i++)
        hash_field(&at, DSC_CHECK_BITS, dsc_check(map, rounds->file, i, &next));
    const dsc_hasher hasher = dsc_hasher_of(rounds->file, map->rounds);
    for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++)
        if (block->state == DSC_HASHED)
            hash_field(&at, block->hash_bits, dsc_hash_block(&hasher, block, block->hash_bits));
    if (map->action == DSC_PACK)
        dsc_field(&at, DSC_PACKED_SIZE_BITS, rounds->chunk.packed_bytes);
    dsc_pack_bytes(rounds->reply_bits, 0, 8 * bytes, rounds->reply);
    memcpy(rounds->reply + bytes, rounds->chunk.packed, map->first_bytes);
    return at.failed ? DSC_FAIL(DSC_INVALID, "the content could not be read to its end") : DSC_OK;
}

dsc_status dsc_rounds_reply(dsc_rounds *rounds)
{
    const dsc_block_map *map = &rounds->map;
    if (map->action == DSC_PACK) {
        memset(rounds->chunk.packed, 0, map->first_bytes);
        DSC_TRY(dsc_pack_literals(&rounds->chunk, map, rounds->file));
    } else {
        DSC_TRY(dsc_read_placed(map, rounds->file, rounds->chunk.placed));
    }
    if (map->action != DSC_FETCH)
        DSC_TRY(write_reply(rounds));
    dsc_rounds_add_segments(rounds);
    return DSC_OK;
}
