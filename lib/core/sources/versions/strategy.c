/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/strategy.h"

#include "channel/entropy.h"

#include <math.h>
#include <stdlib.h>

/* A round's preambles, request and CRC, and the margin of its short frame. From 0 to 20 dB that is
 * worth 900 to 1,700 bits. */
#define ROUND_BITS 1100.0
/* The first round takes up to this share of the cheaper rival, at so many bits for a block. */
#define SHARE_FOR_PROBES 0.04
#define PROBE_BITS 45
#define FEWEST_PROBES 8
/* For a block's part of the next query, which is dearer than data, and of a check. */
#define BITS_BESIDE_A_HASH 3
/* Splitting gains less than the whole block, since an edit has a length of its own. */
#define SHARE_OF_A_BLOCK_TO_GAIN 0.7
#define FEW_BYTES 8192
/* With more of the file missing, the hashes would cost what the rest saves. */
#define MOST_MISSING 0.9
#define LEAST_LEVEL 3
#define MOST_STEP 8
/* A hash of a block this long costs next to nothing, so it is looked for anywhere. */
#define CHEAP_LEVEL 11
/* A search of the whole old version is the slow part, so their number keeps the time linear. */
#define MOST_SEARCHES 6
#define SEARCHED_IN_NO_TIME (1 << 28)
/* The share of a gap's middle that is likely to be found, with no probe to go by: if the old
 * version has as much between the same neighbours, and if not. */
#define USUAL_HOPE 0.4
#define HOPE_FOR_AN_INSERTION 0.12
/* Blocks up to this level that are still not found show that the gaps are really new. */
#define SMALL_LEVEL 8
/* From `./run benchmark link`: the code's cost for a bit of entropy, and for a placed bit. */
#define FOR_ENTROPY 1.2
#define FOR_EACH_BIT 0.003
/* A split that finds less than this may be up against changes that lie everywhere. */
#define POOR_YIELD 0.1
#define SHORT_SAMPLE_BYTES 512
#define LONG_SAMPLE_BYTES 16384
/* Finished sections wait to be compressed together, while the map has fewer blocks than this. */
#define MOST_WAITING_BLOCKS 20000
/* Changed bytes that lie closer than this count as one edit. */
#define EDIT_SPACING 24
/* A pack's reply has room for so many of its bytes, which often spares a fetch. */
#define MOST_FIRST_BYTES 600

/* A gap before the horizon, with what is known around it. */
typedef struct {
    dsc_block block;
    bool is_placed;
    double room; /* the old version's bytes between its neighbours, over its own */
    unsigned probes, probes_found;
} gap;

typedef struct {
    dsc_strategy *strategy;
    const dsc_matcher *matcher;
    dsc_query *query;
    double byte_bits; /* of a literal byte */
    gap gaps[DSC_MOST_GAPS];
    size_t count;
    uint64_t bytes, placed_bytes;
    double probe_hope; /* the share of the probes in all gaps that were found */
} situation;

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static double cheaper(dsc_rivals rivals)
{
    return fmin(rivals.first_form, rivals.fallback);
}

bool dsc_is_worth_probing(dsc_rivals rivals)
{
    return cheaper(rivals) > 4 * ROUND_BITS;
}

static bool touches(const dsc_probe *probe, const dsc_block *block)
{
    return probe->start + DSC_PROBE_BYTES >= block->start && probe->start <= dsc_end_of(block);
}

static gap describe(const dsc_matcher *matcher, size_t index, uint64_t horizon)
{
    const dsc_block_map *map = &matcher->rounds.map;
    gap made = {.block = map->blocks[index]};
    const int64_t after = dsc_shift_after(matcher, index);
    unsigned elsewhere = 0;
    made.room = 1 + (double)(after - made.block.shift) / (double)made.block.length;
    made.block.length = least(made.block.length, horizon - made.block.start);
    for (const dsc_probe *probe = matcher->probes; probe < matcher->probes + matcher->probe_count;
         probe++) {
        made.probes += touches(probe, &made.block);
        made.probes_found += touches(probe, &made.block) && probe->shift != DSC_NOWHERE;
        elsewhere += touches(probe, &made.block) && probe->shift != DSC_NOWHERE &&
                     probe->shift != made.block.shift;
    }
    const int64_t first = (int64_t)made.block.start + made.block.shift;
    made.is_placed = after == made.block.shift && elsewhere < 2 && first >= 0 &&
                     (uint64_t)first + made.block.length <= matcher->old_size;
    return made;
}

/* Lists the gaps from `start` to the horizon, which it draws back until they hold at most
 * `most_bytes`. */
static void survey(situation *at, uint64_t start, uint64_t horizon, uint64_t most_bytes)
{
    const dsc_block_map *map = &at->matcher->rounds.map;
    at->count = at->bytes = at->placed_bytes = at->query->skipped = 0;
    for (size_t i = 0; i < map->count && map->blocks[i].start < horizon; i++) {
        const dsc_block *block = &map->blocks[i];
        at->query->skipped += block->state == DSC_GAP && dsc_end_of(block) <= start;
        if (block->state != DSC_GAP || dsc_end_of(block) <= start)
            continue;
        if (at->count == DSC_MOST_GAPS || at->bytes == most_bytes) {
            horizon = block->start;
            break;
        }
        if (block->length > most_bytes - at->bytes)
            horizon = least(horizon, block->start + most_bytes - at->bytes);
        const gap *added = &at->gaps[at->count];
        at->gaps[at->count++] = describe(at->matcher, i, horizon);
        at->bytes += added->block.length;
        at->placed_bytes += added->is_placed ? added->block.length : 0;
    }
    at->query->beyond = map->size - horizon;
    at->query->gaps = at->count;
}

static bool is_coded(const situation *at, const gap *each)
{
    return each->is_placed && at->strategy->prefers_code;
}

/* The share of the gap that blocks of some size should find. */
static double hope_for(const situation *at, const gap *each)
{
    const double usual = fmax(USUAL_HOPE * fmin(each->room, 1), HOPE_FOR_AN_INSERTION);
    const double learned = fmax(at->strategy->hope, at->probe_hope) * (each->room < 0.5 ? 0.5 : 1);
    const double prior = at->strategy->hope > 0 ? fmin(learned, 2 * USUAL_HOPE) : usual;
    return (each->probes_found + 2 * prior) / (each->probes + 2);
}

static dsc_way way_for(const situation *at, const gap *each, unsigned level)
{
    const dsc_block *block = &each->block;
    if (block->level <= level || block->length <= UINT64_C(1) << level || is_coded(at, each))
        return DSC_LEFT_OUT;
    /* Where most blocks were found, one that was not has a single edit. */
    if (block->length <= UINT64_C(1) << block->level &&
        (at->strategy->yield > 0.6 || each->is_placed) && level < CHEAP_LEVEL - 2)
        return DSC_AT_EDGES;
    const bool is_unlike = each->room < 0.5 || each->room > 2 || level >= CHEAP_LEVEL;
    const bool may_search =
        at->strategy->searches < MOST_SEARCHES + SEARCHED_IN_NO_TIME / at->matcher->old_size;
    const dsc_way way = is_unlike && may_search                  ? DSC_ANYWHERE
                        : each->is_placed && level < SMALL_LEVEL ? DSC_IN_PLACE
                                                                 : DSC_NEARBY;
    const double cost = BITS_BESIDE_A_HASH + dsc_hash_bits(block, way, at->query->side_bits);
    return 2 * cost < hope_for(at, each) * ldexp(at->byte_bits, (int)level) ? way : DSC_AT_EDGES;
}

/* Sets the ways for a split at that level. Returns the bits of its hashes. */
static double plan_split(const situation *at, unsigned level, uint64_t *blocks)
{
    double bits = 0;
    *blocks = 0;
    for (size_t i = 0; i < at->count; i++) {
        const dsc_block *block = &at->gaps[i].block;
        const dsc_way way = way_for(at, &at->gaps[i], level);
        const uint64_t count = dsc_count_blocks(block, way, level);
        at->query->ways[i] = (uint8_t)way;
        *blocks += count;
        bits +=
            (double)count * (BITS_BESIDE_A_HASH + dsc_hash_bits(block, way, at->query->side_bits));
    }
    return bits;
}

/* Each edit leaves about a block to be split again, and at last to be sent. So this finds the
 * cheapest number of equal steps down from `top`, and returns their size, or 0 for none. */
static unsigned best_step(double blocks, double hash_bits, unsigned top, double byte_bits)
{
    double lowest = blocks * ldexp(byte_bits, (int)top);
    unsigned best = 0;
    for (unsigned step = 1; step <= MOST_STEP; step++) {
        const double round = ROUND_BITS + blocks * ldexp(hash_bits, (int)step);
        for (unsigned rounds = 1; rounds * step + LEAST_LEVEL <= top; rounds++) {
            const double cost =
                rounds * round + blocks * ldexp(byte_bits, (int)(top - rounds * step));
            best = cost < lowest ? step : best;
            lowest = fmin(cost, lowest);
        }
    }
    return best;
}

/* A split of more blocks than a round holds is for the first part of the section only. */
static void fit_split(situation *at)
{
    dsc_strategy *strategy = at->strategy;
    uint64_t blocks = 0;
    for (plan_split(at, at->query->level, &blocks); blocks > DSC_MOST_HASHES;
         plan_split(at, at->query->level, &blocks)) {
        survey(at, strategy->section_start, strategy->section_end, at->bytes * 7 / 8);
        strategy->section_end = at->matcher->rounds.map.size - at->query->beyond;
    }
}

/* The level of the largest blocks that are to be split. A few larger ones, as a false match leaves,
 * are not worth a round of their own. */
static unsigned top_level(const situation *at)
{
    double blocks[64] = {0};
    double all = 0;
    for (const gap *each = at->gaps; each < at->gaps + at->count; each++) {
        const uint64_t own = least(each->block.level, dsc_ceil_log2(each->block.length));
        const double count = is_coded(at, each) ? 0 : ldexp((double)each->block.length, -(int)own);
        blocks[own] += fmin(count, DSC_MOST_HASHES);
        all += fmin(count, DSC_MOST_HASHES);
    }
    unsigned top = 63;
    while (top > 0 && blocks[top] <= all / 16) {
        blocks[top - 1] += 2 * blocks[top];
        top--;
    }
    return top;
}

static bool choose_split(situation *at)
{
    const unsigned top = top_level(at);
    if (top <= LEAST_LEVEL)
        return false;
    const unsigned trial = top >= LEAST_LEVEL + 2 ? top - 2 : top - 1;
    uint64_t blocks = 0;
    const double bits = plan_split(at, trial, &blocks);
    const unsigned step =
        best_step(ldexp((double)blocks, (int)trial - (int)top), bits / fmax((double)blocks, 1), top,
                  SHARE_OF_A_BLOCK_TO_GAIN * at->byte_bits);
    if (step == 0)
        return false;
    at->query->action = DSC_SPLIT;
    at->query->level = top - step;
    fit_split(at);
    return plan_split(at, at->query->level, &blocks) > 0;
}

static void mark_placed(const situation *at, bool are_coded)
{
    for (size_t i = 0; i < at->count; i++)
        at->query->ways[i] = are_coded && at->gaps[i].is_placed ? DSC_IN_PLACE : DSC_LEFT_OUT;
}

/* Only if the placed gaps matter, and are unlike those of the last sample. That is short at first,
 * in case they are unrelated. If it shows hardly an edit, a long one costs little. */
static bool choose_sample(const situation *at)
{
    dsc_strategy *strategy = at->strategy;
    const uint64_t placed = at->placed_bytes;
    const double bits = (double)placed * at->byte_bits;
    const bool has_changed = placed > 3 * strategy->sampled ||
                             (!strategy->prefers_code && 6 * placed < strategy->sampled);
    if (bits < 16 * ROUND_BITS || !(has_changed || strategy->needs_long_sample))
        return false;
    strategy->sampled = placed;
    at->query->action = DSC_SAMPLE;
    at->query->bytes = strategy->needs_long_sample
                           ? least(placed / 8, LONG_SAMPLE_BYTES)
                           : (size_t)fmin(fmax(bits / 8 / 100, 128), SHORT_SAMPLE_BYTES);
    mark_placed(at, true);
    return true;
}

/* The bytes of the gaps before the horizon, which it draws back until they fit in a chunk. */
static uint64_t fit_chunk(const dsc_block_map *map, uint64_t *horizon)
{
    uint64_t bytes = 0;
    for (const dsc_block *block = map->blocks;
         block < map->blocks + map->count && block->start < *horizon; block++) {
        if (block->state != DSC_GAP)
            continue;
        *horizon = least(*horizon, block->length > DSC_CHUNK_BYTES - bytes
                                       ? block->start + DSC_CHUNK_BYTES - bytes
                                       : UINT64_MAX);
        bytes += least(block->length, *horizon - block->start);
    }
    return bytes;
}

static void choose_pack(situation *at)
{
    const dsc_block_map *map = &at->matcher->rounds.map;
    uint64_t horizon = at->strategy->section_end;
    double bytes = (double)fit_chunk(map, &horizon);
    at->query->beyond = map->size - horizon;
    at->query->skipped = at->query->gaps = 0;
    if (at->strategy->prefers_code) {
        survey(at, 0, horizon, UINT64_MAX);
        mark_placed(at, true);
        bytes = (double)(at->bytes - at->placed_bytes);
    }
    const double likely = bytes > 0 ? 12 + fmin(bytes, 30 + bytes * at->byte_bits / 8) : 0;
    at->query->action = DSC_PACK;
    at->query->bytes = likely < MOST_FIRST_BYTES ? (size_t)likely : 0;
}

/* Sets the code's cost for the sample beside that of finding its edits and sending them. */
static bool is_code_cheaper(const situation *at)
{
    const dsc_rounds *rounds = &at->matcher->rounds;
    const double bytes = (double)rounds->map.placed_bytes;
    double flipped = 0;
    double edits = 0;
    double edited = 0;
    for (size_t i = 0, alike = EDIT_SPACING; i < rounds->map.placed_bytes; i++) {
        const int count = __builtin_popcount(rounds->chunk.placed[i] ^ at->matcher->old_placed[i]);
        flipped += count;
        edits += count > 0 && alike >= EDIT_SPACING;
        edited += count == 0 ? 0 : alike >= EDIT_SPACING ? 1 : (double)alike + 1;
        alike = count > 0 ? 0 : alike + 1;
    }
    at->strategy->needs_long_sample = !at->strategy->needs_long_sample &&
                                      at->strategy->yield < POOR_YIELD && edits < 3 && flipped < 16;
    const double entropy = dsc_binary_entropy(fmin(flipped / (8 * bytes), 0.5));
    const double coded = 8 * bytes * (FOR_ENTROPY * entropy + FOR_EACH_BIT);
    const double halvings = log2(fmax(bytes / fmax(edits, 1) / (1 << LEAST_LEVEL), 1));
    const double split = edits * 2 * (DSC_IN_PLACE_BITS + 2) * halvings +
                         (edited + edits * (1 << LEAST_LEVEL)) * at->byte_bits;
    return !at->strategy->needs_long_sample && coded < fmin(split, bytes * at->byte_bits);
}

/* Call it before the verdict is applied. What tells of the middle of gaps is the islands: blocks
 * that were found between two that were not. */
static void learn_from_split(dsc_strategy *strategy, const dsc_matcher *matcher)
{
    const dsc_block_map *map = &matcher->rounds.map;
    double found = 0;
    double hashed = 0;
    double middle = 0;
    double islands = 0;
    double since_a_miss = NAN; /* blocks found since then, within one gap */
    bool has_searched = false;
    size_t number = 0;
    for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++) {
        const bool is_hashed = block->state == DSC_HASHED;
        const bool is_found = is_hashed && matcher->next.is_found[number];
        number += is_hashed;
        found += is_found ? (double)block->length : 0;
        hashed += is_hashed ? (double)block->length : 0;
        has_searched |= is_hashed && block->way == DSC_ANYWHERE && !is_found;
        if (!is_hashed || block->way == DSC_AT_EDGES || block->level > SMALL_LEVEL) {
            since_a_miss = NAN;
        } else if (is_found) {
            since_a_miss++;
        } else {
            islands += fmax(since_a_miss, 0);
            middle += fmax(since_a_miss + 1, 0);
            since_a_miss = 0;
        }
    }
    strategy->yield = found / hashed;
    strategy->searches += has_searched;
    if (middle >= 16)
        strategy->hope = (2 * islands + 1) / (middle + 2);
}

static double hope_by_probes(const dsc_matcher *matcher)
{
    const dsc_block_map *map = &matcher->rounds.map;
    double found = 0;
    double count = 0;
    for (const dsc_probe *probe = matcher->probes; probe < matcher->probes + matcher->probe_count;
         probe++) {
        bool is_by_a_gap = false;
        for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++)
            is_by_a_gap |= block->state == DSC_GAP && touches(probe, block);
        count += is_by_a_gap;
        found += is_by_a_gap && probe->shift != DSC_NOWHERE;
    }
    return fmax(found - 2, 0) / (count + 1); /* one or two may touch a gap by chance */
}

/* After the first round. A table gains from rows that are merely like its own, which no probe
 * shows, so there most must be found. */
static bool are_versions(const dsc_strategy *strategy, const dsc_matcher *matcher)
{
    double missed = 0;
    for (size_t i = 0; i < matcher->probe_count; i++)
        missed += matcher->probes[i].shift == DSC_NOWHERE;
    const double count = (double)matcher->probe_count;
    if (!strategy->rivals.is_first_form_bits)
        return missed < count && (2 * missed <= count || strategy->yield > 0.2);
    const double likely = (missed - sqrt(missed * (1 - missed / count))) / count;
    return likely < MOST_MISSING &&
           likely * strategy->rivals.fallback < strategy->rivals.first_form;
}

static bool is_unshifted(const dsc_matcher *matcher)
{
    const dsc_block_map *map = &matcher->rounds.map;
    for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++)
        if (block->shift != 0)
            return false;
    return true;
}

/* True if the file would come more cheaply in another form, by what the last reply showed. */
static bool has_lost(const dsc_strategy *strategy, const dsc_matcher *matcher)
{
    const dsc_block_map *map = &matcher->rounds.map;
    const dsc_action last = map->action;
    if (last == DSC_PACK && map->literal_bytes > DSC_CHUNK_BYTES / 2)
        return 8 * (double)matcher->rounds.chunk.packed_bytes * (double)map->missing_bytes /
                   (double)(map->literal_bytes + map->placed_bytes) >
               1.05 * cheaper(strategy->rivals);
    /* All of it is placed where it was, and as bits it has longer frames and can be resumed. */
    return last == DSC_SAMPLE && strategy->prefers_code && strategy->rivals.is_first_form_bits &&
           (double)strategy->sampled > 0.98 * (double)map->size && is_unshifted(matcher);
}

static void choose_probes(situation *at)
{
    const dsc_block_map *map = &at->matcher->rounds.map;
    const double affordable = SHARE_FOR_PROBES * at->strategy->rivals.fallback / PROBE_BITS;
    const uint64_t probes = (uint64_t)fmin(fmax(affordable, FEWEST_PROBES), DSC_MOST_PROBES);
    at->query->level = dsc_ceil_log2(map->size / probes + 2 * DSC_PROBE_BYTES);
    at->query->gaps = 1;
    at->query->ways[0] = DSC_IN_PLACE;
}

/* False if the section's gaps are final. */
static bool refine_section(situation *at)
{
    dsc_strategy *strategy = at->strategy;
    survey(at, strategy->section_start, strategy->section_end, UINT64_MAX);
    strategy->section_end = at->matcher->rounds.map.size - at->query->beyond;
    return ((strategy->yield < POOR_YIELD || strategy->needs_long_sample) && choose_sample(at)) ||
           choose_split(at) || choose_sample(at);
}

static void choose(situation *at)
{
    dsc_strategy *strategy = at->strategy;
    const dsc_block_map *map = &at->matcher->rounds.map;
    if (strategy->section_end <= at->matcher->written)
        strategy->section_end = map->size;
    at->probe_hope = hope_by_probes(at->matcher);
    while (!refine_section(at)) {
        uint64_t horizon = strategy->section_end;
        if (horizon == map->size || fit_chunk(map, &horizon) > DSC_CHUNK_BYTES / 2 ||
            map->count > MOST_WAITING_BLOCKS || strategy->prefers_code) {
            choose_pack(at);
            return;
        }
        strategy->section_start = strategy->section_end;
        strategy->section_end = map->size;
    }
}

bool dsc_begin_next_round(dsc_strategy *strategy, dsc_matcher *matcher)
{
    dsc_rounds *rounds = &matcher->rounds;
    dsc_block_map *map = &rounds->map;
    dsc_query *query = &matcher->next;
    /* A few bytes compress less well than the whole file. */
    const double extra = 1.2 * FEW_BYTES / (FEW_BYTES + (double)map->missing_bytes / 8);
    situation at = {strategy, matcher, query,
                    .byte_bits = fmin(extra + strategy->rivals.fallback / (double)map->size, 8)};
    const dsc_action last = map->action;
    if (map->hashed > 0)
        learn_from_split(strategy, matcher);
    if (map->rounds == 1 && !are_versions(strategy, matcher))
        return false;
    if (last == DSC_SAMPLE)
        strategy->prefers_code = is_code_cheaper(&at);
    if (last == DSC_PACK && !query->has_chunk && !dsc_has_a_failed_check(query))
        query->action = DSC_FETCH;
    query->side_bits = dsc_ceil_log2(matcher->old_size);
    if (has_lost(strategy, matcher) || dsc_map_settle(map, query) != DSC_OK)
        return false;
    if (map->rounds == 0)
        choose_probes(&at);
    else if (query->action != DSC_FETCH)
        choose(&at);
    dsc_fields bits = dsc_fields_writing(rounds->query.bits, DSC_LONGEST_QUERY);
    const bool fits = dsc_query_fields(&bits, query);
    rounds->query.count = bits.used;
    return fits && dsc_map_begin(map, query) == DSC_OK;
}
