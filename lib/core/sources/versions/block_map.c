/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/block_map.h"

#include "base/fail.h"
#include "base/row.h"

#include <stdlib.h>

#define MOST_BLOCKS (1 << 18)
#define MOST_FIRST_BYTES 4096

static dsc_status misfit(void)
{
    return DSC_FAIL(DSC_INVALID, "a query does not fit the rounds before it");
}

static bool continues(const dsc_block *last, const dsc_block *next)
{
    if (last->state != next->state)
        return false;
    return next->state == DSC_FOUND ? last->shift == next->shift
                                    : next->state == DSC_GAP && last->level == next->level;
}

/* Empties the map, with room for `more` blocks than it had. The caller frees the `old` blocks. */
static dsc_status renew(dsc_block_map *map, size_t more, dsc_block_map *old)
{
    dsc_block *blocks = map->count < MOST_BLOCKS ? calloc(map->count + more, sizeof *blocks) : NULL;
    if (!blocks)
        return DSC_FAIL(DSC_NO_MEMORY, "out of memory");
    *old = *map;
    map->blocks = blocks;
    map->count = 0;
    return DSC_OK;
}

static void append(dsc_block_map *map, dsc_block block, uint64_t from, uint64_t to)
{
    block.start = from;
    block.length = to - from;
    if (from < to)
        map->blocks[map->count++] = block;
}

dsc_status dsc_map_start(dsc_block_map *map, uint64_t size)
{
    dsc_map_release(map);
    *map = (dsc_block_map){.size = size, .horizon = size, .missing_bytes = size};
    DSC_TRY(renew(map, 1, &(dsc_block_map){0}));
    append(map, (dsc_block){.level = (uint8_t)dsc_ceil_log2(size)}, 0, size);
    return DSC_OK;
}

void dsc_map_release(dsc_block_map *map)
{
    free(map->blocks);
    *map = (dsc_block_map){0};
}

dsc_query dsc_map_blank_query(const dsc_block_map *map)
{
    return (dsc_query){.checks = dsc_shared_checks(map) + map->doubted, .hashes = map->hashed};
}

static void judge_blocks(dsc_block_map *map, const dsc_query *query)
{
    size_t checked = 0;
    size_t hashed = 0;
    size_t own_check = dsc_shared_checks(map);
    map->claimed = map->hashed = map->doubted = 0;
    for (dsc_block *block = map->blocks; block < map->blocks + map->count; block++) {
        const bool was_known = dsc_is_known(block);
        if (block->state == DSC_CLAIMED)
            block->state =
                query->has_failed[checked++ / DSC_BLOCKS_OF_A_CHECK] ? DSC_DOUBTED : DSC_FOUND;
        else if (block->state == DSC_DOUBTED)
            block->state = query->has_failed[own_check++] ? DSC_GAP : DSC_FOUND;
        else if (block->state == DSC_HASHED)
            block->state = query->is_found[hashed++] ? DSC_CLAIMED : DSC_GAP;
        map->claimed += block->state == DSC_CLAIMED;
        map->doubted += block->state == DSC_DOUBTED;
        map->found_bytes += ((uint64_t)dsc_is_known(block) - was_known) * block->length;
    }
}

dsc_status dsc_map_settle(dsc_block_map *map, const dsc_query *query)
{
    if (query->has_chunk && map->action < DSC_PACK)
        return misfit();
    judge_blocks(map, query);
    const uint64_t first = query->has_chunk ? map->horizon : 0;
    size_t kept = 0;
    int64_t shift = map->count > 0 && map->blocks[0].start > 0 ? map->blocks[0].shift : 0;
    map->missing_bytes = 0;
    for (size_t i = 0; i < map->count; i++) {
        dsc_block block = map->blocks[i];
        shift = block.shift = dsc_is_known(&block) ? block.shift : shift;
        if (dsc_end_of(&block) <= first)
            continue;
        block.length -= block.start < first ? first - block.start : 0;
        block.start = block.start < first ? first : block.start;
        map->missing_bytes += dsc_is_known(&block) ? 0 : block.length;
        /* A fetch is of the gaps as they were packed. */
        if (kept > 0 && query->action != DSC_FETCH && continues(&map->blocks[kept - 1], &block))
            map->blocks[kept - 1].length += block.length;
        else
            map->blocks[kept++] = block;
    }
    map->count = kept;
    return DSC_OK;
}

/* The part of the gap that is not hashed, from `from` to `to`. */
static void find_middle(const dsc_block *gap, dsc_way way, unsigned level, uint64_t *from,
                        uint64_t *to)
{
    const uint64_t edge = UINT64_C(1) << gap->level;
    const uint64_t mask = (UINT64_C(1) << level) - 1;
    *from = (gap->start + edge + mask) & ~mask;
    *to = gap->length > edge ? (dsc_end_of(gap) - edge) & ~mask : 0;
    if (way != DSC_AT_EDGES || *from >= *to)
        *from = *to = dsc_end_of(gap);
}

uint64_t dsc_count_blocks(const dsc_block *gap, dsc_way way, unsigned level)
{
    uint64_t from = 0;
    uint64_t to = 0;
    find_middle(gap, way, level, &from, &to);
    const uint64_t all = ((dsc_end_of(gap) - 1) >> level) - (gap->start >> level) + 1;
    return way == DSC_LEFT_OUT ? 0 : all - ((to - from) >> level);
}

unsigned dsc_hash_bits(const dsc_block *gap, dsc_way way, unsigned side_bits)
{
    const unsigned nearby = dsc_ceil_log2(2 * gap->length);
    return way == DSC_ANYWHERE ? side_bits + DSC_HASH_MARGIN
           : way == DSC_NEARBY ? (nearby < side_bits ? nearby : side_bits) + DSC_HASH_MARGIN
                               : DSC_IN_PLACE_BITS;
}

static dsc_status split(dsc_block_map *map, dsc_block gap, const dsc_query *query)
{
    map->hashed += dsc_count_blocks(&gap, gap.way, query->level);
    if (map->hashed > DSC_MOST_HASHES)
        return misfit();
    uint64_t from = 0;
    uint64_t to = 0;
    find_middle(&gap, gap.way, query->level, &from, &to);
    gap.hash_bits = (uint8_t)dsc_hash_bits(&gap, gap.way, query->side_bits);
    gap.level = (uint8_t)query->level;
    for (uint64_t start = gap.start, end = dsc_end_of(&gap); start < end;) {
        const uint64_t next = start == from ? to : ((start >> gap.level) + 1) << gap.level;
        dsc_block block = gap;
        block.state = start == from ? DSC_GAP : DSC_HASHED;
        append(map, block, start, next < end ? next : end);
        start = next;
    }
    return DSC_OK;
}

/* Headers lie at multiples of powers of two, and are the likeliest part to change. So the probes do
 * not lie there. */
static dsc_status split_at_probes(dsc_block_map *map, dsc_block gap, const dsc_query *query)
{
    const uint64_t spacing = UINT64_C(1) << query->level;
    if (spacing < 2 * DSC_PROBE_BYTES || gap.length > spacing * DSC_MOST_PROBES)
        return misfit();
    dsc_block block = {.state = DSC_HASHED,
                       .way = DSC_IN_PLACE,
                       .level = (uint8_t)query->level,
                       .hash_bits = DSC_IN_PLACE_BITS};
    dsc_block probe = block;
    probe.way = DSC_ANYWHERE;
    probe.hash_bits = (uint8_t)dsc_hash_bits(&gap, DSC_ANYWHERE, query->side_bits);
    uint64_t done = 0;
    for (uint64_t at = spacing * 3 / 7; at + DSC_PROBE_BYTES < gap.length; at += spacing) {
        append(map, block, done, at);
        append(map, probe, at, done = at + DSC_PROBE_BYTES);
    }
    append(map, block, done, gap.length);
    map->hashed = map->count;
    return DSC_OK;
}

static dsc_status act_on(dsc_block_map *map, const dsc_block_map *old, const dsc_query *query)
{
    size_t gaps = 0;
    for (const dsc_block *block = old->blocks; block < old->blocks + old->count; block++) {
        const uint64_t end = dsc_end_of(block);
        if (block->state != DSC_GAP || block->start >= map->horizon) {
            append(map, *block, block->start, end);
            continue;
        }
        dsc_block gap = *block;
        gap.length = (end < map->horizon ? end : map->horizon) - gap.start;
        const size_t listed = gaps++ - query->skipped;
        gap.way = listed < query->gaps ? query->ways[listed] : DSC_LEFT_OUT;
        if (query->action == DSC_SPLIT && gap.way != DSC_LEFT_OUT) {
            DSC_TRY((map->rounds == 1 ? split_at_probes : split)(map, gap, query));
        } else {
            append(map, gap, gap.start, dsc_end_of(&gap));
            *(gap.way == DSC_LEFT_OUT ? &map->literal_bytes : &map->placed_bytes) += gap.length;
        }
        append(map, *block, dsc_end_of(&gap), end);
    }
    return DSC_OK;
}

dsc_status dsc_map_begin(dsc_block_map *map, const dsc_query *query)
{
    const bool follows_pack = map->action == DSC_PACK && !query->has_chunk;
    map->rounds++;
    map->action = query->action;
    if (query->action == DSC_FETCH)
        return follows_pack && !dsc_has_a_failed_check(query) ? DSC_OK : misfit();
    if (query->beyond > map->size || query->bytes > DSC_CHUNK_BYTES)
        return misfit();
    map->horizon = map->size - query->beyond;
    map->literal_bytes = map->placed_bytes = 0;
    map->first_bytes = query->action == DSC_PACK ? query->bytes : 0;
    dsc_block_map old;
    DSC_TRY(renew(map, DSC_MOST_HASHES + DSC_MOST_GAPS + 1, &old));
    const dsc_status status = act_on(map, &old, query);
    free(old.blocks);
    DSC_TRY(status);
    if (query->action == DSC_PACK)
        return map->literal_bytes + map->placed_bytes <= DSC_CHUNK_BYTES &&
                       map->first_bytes <= MOST_FIRST_BYTES
                   ? DSC_OK
                   : misfit();
    if (query->bytes > map->placed_bytes)
        return misfit();
    map->literal_bytes = 0;
    map->placed_bytes = query->bytes;
    return DSC_OK;
}

size_t dsc_map_reply_bytes(const dsc_block_map *map)
{
    size_t bits = (dsc_shared_checks(map) + map->doubted) * DSC_CHECK_BITS +
                  (map->action == DSC_PACK ? DSC_PACKED_SIZE_BITS : 0);
    for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++)
        bits += block->state == DSC_HASHED ? block->hash_bits : 0;
    return dsc_divide_up(bits, 8) + map->first_bytes;
}
