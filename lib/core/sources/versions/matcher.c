/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/matcher.h"

#include "base/bits.h"
#include "base/fail.h"

#include <string.h>

#define OUTPUT_BYTES (1 << 18)
/* The side information of a placed bit, in a segment's steps. The decoder finds the crossover. */
#define SURE INT8_MAX
/* The crossover that the first placed bytes are expected to have. Too low a guess costs only a few
 * more requests. */
#define FIRST_CROSSOVER 0.003

uint64_t dsc_size_of(dsc_reader file)
{
    uint64_t size = 0;
    for (uint64_t step = DSC_MAX_CONTENT_BYTES / 2; step > 0; step /= 2)
        size += step * dsc_read_some(file, size + step - 1, 1, &(uint8_t){0});
    return size;
}

dsc_status dsc_matcher_init(dsc_matcher *matcher, dsc_segments *segments, long frame_bits,
                            dsc_pool *pool)
{
    matcher->old_placed = dsc_pool_reserve(pool, DSC_CHUNK_BYTES + 1, 1);
    matcher->side = dsc_pool_reserve(pool, DSC_CHUNK_BYTES, 8);
    matcher->hashes = DSC_TAKE(pool, uint64_t, DSC_MOST_HASHES);
    matcher->sought = DSC_TAKE(pool, dsc_sought, DSC_MOST_HASHES);
    matcher->output = dsc_pool_reserve(pool, OUTPUT_BYTES, 1);
    return dsc_rounds_init(&matcher->rounds, segments, frame_bits, pool);
}

dsc_status dsc_matcher_start(dsc_matcher *matcher, dsc_reader old, uint64_t size)
{
    DSC_TRY(dsc_rounds_start(&matcher->rounds, old, size));
    matcher->rounds.segments->first_crossover = FIRST_CROSSOVER;
    matcher->old_size = dsc_size_of(old);
    matcher->next = dsc_map_blank_query(&matcher->rounds.map);
    return DSC_OK;
}

dsc_status dsc_matcher_await(dsc_matcher *matcher)
{
    dsc_rounds *rounds = &matcher->rounds;
    matcher->next = dsc_map_blank_query(&rounds->map);
    matcher->awaits_reply = true;
    dsc_segment *placed = dsc_rounds_add_segments(rounds);
    if (!placed)
        return DSC_OK;
    DSC_TRY(dsc_read_placed(&rounds->map, rounds->file, matcher->old_placed));
    uint8_t *bits = (uint8_t *)matcher->side;
    dsc_unpack_bytes(matcher->old_placed, 0, placed->bits, bits);
    for (size_t i = 0; i < placed->bits; i++)
        matcher->side[i] = bits[i] ? SURE : -SURE;
    placed->side = matcher->side;
    return DSC_OK;
}

int64_t dsc_shift_after(const dsc_matcher *matcher, size_t index)
{
    const dsc_block_map *map = &matcher->rounds.map;
    while (index < map->count && !dsc_is_known(&map->blocks[index]))
        index++;
    return index < map->count ? map->blocks[index].shift
                              : (int64_t)matcher->old_size - (int64_t)map->size;
}

/* A run of blocks that are not known, while its hashes are looked for. */
typedef struct {
    dsc_block *first, *end;
    size_t first_hash;
    int64_t before, after; /* the shifts of its neighbours */
} run;

/* Moves on to the next. It starts from zeros. */
static bool find_run(const dsc_matcher *matcher, run *at)
{
    const dsc_block_map *map = &matcher->rounds.map;
    dsc_block *const end = map->blocks + map->count;
    for (; at->first < at->end; at->first++)
        at->first_hash += at->first->state == DSC_HASHED;
    at->first = at->end ? at->end : map->blocks;
    while (at->first < end && dsc_is_known(at->first))
        at->first++;
    if (at->first == end)
        return false;
    for (at->end = at->first; at->end < end && !dsc_is_known(at->end);)
        at->end++;
    at->before = at->first > map->blocks ? at->first[-1].shift : at->first->shift;
    at->after = dsc_shift_after(matcher, (size_t)(at->end - map->blocks));
    return true;
}

static int64_t shift_of_probe(const dsc_matcher *matcher, size_t index)
{
    return matcher->rounds.map.rounds == 1 && index < matcher->probe_count
               ? matcher->probes[index].shift
               : DSC_NOWHERE;
}

static bool match_at_any(const dsc_hasher *hasher, dsc_block *block, uint64_t hash,
                         const int64_t *shifts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bool is_new = shifts[i] != DSC_NOWHERE;
        for (size_t j = 0; j < i; j++)
            is_new = is_new && shifts[j] != shifts[i];
        block->shift = shifts[i];
        if (is_new && dsc_hash_block(hasher, block, block->hash_bits) == hash)
            return true;
    }
    block->shift = shifts[0];
    return false;
}

/* Tries each block at the shift of the latest match, of the run's neighbours, and in the first
 * round of the probes on either side. So a probe counts only if another bears it out. */
static void match_in_place(dsc_matcher *matcher, const dsc_hasher *hasher, const run *at)
{
    int64_t latest = at->before;
    size_t number = at->first_hash;
    for (dsc_block *block = at->first; block < at->end; number += block++->state == DSC_HASHED) {
        if (block->state != DSC_HASHED)
            continue;
        const int64_t shifts[] = {latest, at->after, at->before,
                                  shift_of_probe(matcher, number / 2 - 1),
                                  shift_of_probe(matcher, (number + 1) / 2)};
        bool *is_found = &matcher->next.is_found[number];
        *is_found = *is_found || match_at_any(hasher, block, matcher->hashes[number], shifts,
                                              sizeof shifts / sizeof *shifts);
        latest = block->shift;
    }
}

/* Adds the run's missing blocks of one way and of full length to those that are sought. */
static size_t seek(const dsc_matcher *matcher, const run *at, dsc_way way, size_t count)
{
    size_t number = at->first_hash;
    for (dsc_block *block = at->first; block < at->end; number += block++->state == DSC_HASHED) {
        const dsc_block *like = count > 0 ? matcher->sought[0].owner : block;
        if (block->state == DSC_HASHED && block->way == way && !matcher->next.is_found[number] &&
            block->length == UINT64_C(1) << block->level && block->hash_bits == like->hash_bits)
            matcher->sought[count++] =
                (dsc_sought){matcher->hashes[number], (int64_t)block->start + block->shift,
                             .owner = block, .number = number};
    }
    return count;
}

static void search(dsc_matcher *matcher, const dsc_hasher *hasher, dsc_block window, size_t count)
{
    if (count == 0)
        return;
    const dsc_block *like = matcher->sought[0].owner;
    dsc_search(hasher, window, like->length, like->hash_bits, matcher->sought, count);
    for (const dsc_sought *each = matcher->sought; each < matcher->sought + count; each++) {
        dsc_block *block = each->owner;
        if (each->place != DSC_NOWHERE) {
            block->shift = each->place - (int64_t)block->start;
            matcher->next.is_found[each->number] = true;
        }
    }
}

/* What lies between the neighbours' places, unless that is unlike the run in length. */
static dsc_block window_of(const run *at)
{
    const int64_t start = (int64_t)at->first->start;
    const int64_t length = (int64_t)dsc_end_of(at->end - 1) - start;
    const int64_t between = length + at->after - at->before;
    const bool is_like = between >= 0 && between <= 2 * length;
    const int64_t from = start + at->before - (is_like ? 0 : length / 2);
    return (dsc_block){.start = from > 0 ? (uint64_t)from : 0,
                       .length = (uint64_t)(is_like ? between : 2 * length)};
}

static void match_blocks(dsc_matcher *matcher, const dsc_hasher *hasher)
{
    for (run at = {0}; find_run(matcher, &at);) {
        match_in_place(matcher, hasher, &at);
        search(matcher, hasher, window_of(&at), seek(matcher, &at, DSC_NEARBY, 0));
    }
    size_t count = 0;
    for (run at = {0}; find_run(matcher, &at);)
        count = seek(matcher, &at, DSC_ANYWHERE, count);
    search(matcher, hasher, (dsc_block){.length = matcher->old_size}, count);
}

/* In the first round, every second block is one. */
static void search_for_probes(dsc_matcher *matcher, const dsc_hasher *hasher)
{
    const dsc_block_map *map = &matcher->rounds.map;
    const size_t count = matcher->probe_count = map->hashed / 2;
    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++)
        matcher->sought[i] = (dsc_sought){matcher->hashes[2 * i + 1],
                                          (int64_t)map->blocks[2 * i + 1].start, .number = i};
    dsc_search(hasher, (dsc_block){.length = matcher->old_size}, DSC_PROBE_BYTES,
               map->blocks[1].hash_bits, matcher->sought, count);
    for (const dsc_sought *each = matcher->sought; each < matcher->sought + count; each++)
        matcher->probes[each->number] =
            (dsc_probe){(uint64_t)each->expected,
                        each->place == DSC_NOWHERE ? DSC_NOWHERE : each->place - each->expected};
}

static dsc_status complete_chunk(dsc_matcher *matcher)
{
    matcher->next.has_chunk = true;
    matcher->cursor = matcher->literal_taken = matcher->placed_taken = 0;
    return dsc_unpack_literals(&matcher->rounds.chunk, &matcher->rounds.map, matcher->rounds.file);
}

dsc_status dsc_matcher_read_reply(dsc_matcher *matcher)
{
    dsc_rounds *rounds = &matcher->rounds;
    const dsc_block_map *map = &rounds->map;
    matcher->awaits_reply = false;
    if (map->action == DSC_FETCH)
        return complete_chunk(matcher);
    const size_t bytes = dsc_map_reply_bytes(map) - map->first_bytes;
    dsc_unpack_bytes(rounds->reply, 0, 8 * bytes, rounds->reply_bits);
    dsc_fields at = dsc_fields_reading(rounds->reply_bits, 8 * bytes);
    for (size_t i = 0, next = 0; i < matcher->next.checks; i++)
        matcher->next.has_failed[i] =
            dsc_field(&at, DSC_CHECK_BITS, 0) != dsc_check(map, rounds->file, i, &next);
    const dsc_hasher hasher = dsc_hasher_of(rounds->file, map->rounds);
    for (size_t i = 0, number = 0; i < map->count; i++)
        if (map->blocks[i].state == DSC_HASHED)
            matcher->hashes[number++] = dsc_field(&at, map->blocks[i].hash_bits, 0);
    if (map->rounds == 1)
        search_for_probes(matcher, &hasher);
    match_blocks(matcher, &hasher);
    if (map->action != DSC_PACK)
        return DSC_OK;
    dsc_chunk *chunk = &rounds->chunk;
    chunk->packed_bytes = dsc_field(&at, DSC_PACKED_SIZE_BITS, 0);
    if (chunk->packed_bytes > DSC_MOST_PACKED_BYTES)
        return DSC_FAIL(DSC_INVALID, "the literal bytes are packed into too many");
    memcpy(chunk->packed, rounds->reply + bytes, map->first_bytes);
    const bool has_all = chunk->packed_bytes <= map->first_bytes && map->placed_bytes == 0;
    return has_all && !dsc_has_a_failed_check(&matcher->next) ? complete_chunk(matcher) : DSC_OK;
}

dsc_status dsc_matcher_output(dsc_matcher *matcher, dsc_span *bytes)
{
    const dsc_rounds *rounds = &matcher->rounds;
    size_t used = 0;
    while (used < OUTPUT_BYTES && dsc_matcher_has_output(matcher)) {
        const dsc_block *block = &rounds->map.blocks[matcher->cursor];
        const uint64_t end =
            dsc_end_of(block) < rounds->map.horizon ? dsc_end_of(block) : rounds->map.horizon;
        const size_t count = end - matcher->written < OUTPUT_BYTES - used ? end - matcher->written
                                                                          : OUTPUT_BYTES - used;
        if (dsc_is_known(block)) {
            DSC_TRY(dsc_read_all(rounds->file, matcher->written + (uint64_t)block->shift, count,
                                 matcher->output + used));
        } else {
            const bool is_placed = block->way == DSC_IN_PLACE;
            size_t *taken = is_placed ? &matcher->placed_taken : &matcher->literal_taken;
            memcpy(matcher->output + used,
                   (is_placed ? rounds->chunk.placed : rounds->chunk.literal) + *taken, count);
            *taken += count;
        }
        used += count;
        matcher->written += count;
        matcher->cursor += matcher->written == dsc_end_of(block);
    }
    *bytes = (dsc_span){matcher->output, used};
    return DSC_OK;
}
