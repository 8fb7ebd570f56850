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
#define LEAST_LEVEL 3
#define MOST_STEP 8
/* A hash of a block this long costs next to nothing, so it is looked for anywhere. */
#define CHEAP_LEVEL 11
/* A search of the whole old version is the slow part, so their number keeps the time linear. */
#define MOST_SEARCHES 6
/* The share of a gap's middle that is likely to be found, with no probe to go by: if the old
 * version has as much between the same neighbours, and if not. */
#define USUAL_HOPE 0.4
#define HOPE_FOR_AN_INSERTION 0.12
/* Blocks up to this level that are still not found show that the gaps are really new. */
#define SMALL_LEVEL 8
/* From `./run benchmark link`: the code's cost for a bit of entropy, and for a placed bit. */
#define FOR_ENTROPY 1.2
#define FOR_EACH_BIT 0.005
#define MOST_SAMPLE_BYTES 8192
/* Changed bytes that lie closer than this count as one edit. */
#define EDIT_SPACING 24
/* A pack's reply has room for so many of its bytes, which often spares a fetch. */
#define MOST_FIRST_BYTES 400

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
    uint64_t placed_bytes;
} situation;

static double cheaper(dsc_rivals rivals)
{
    return fmin(rivals.first_form, rivals.fallback);
}

bool dsc_is_worth_probing(dsc_rivals rivals)
{
    return cheaper(rivals) > 4 * ROUND_BITS;
}

static gap describe(const dsc_matcher *matcher, size_t index, uint64_t horizon)
{
    const dsc_block_map *map = &matcher->rounds.map;
    gap made = {.block = map->blocks[index]};
    const int64_t after = dsc_shift_after(matcher, index);
    const bool is_last = dsc_end_of(&made.block) == map->size;
    made.room = 1 + (double)(after - made.block.shift) / (double)made.block.length;
    made.block.length =
        (uint64_t)fmin((double)made.block.length, (double)(horizon - made.block.start));
    unsigned agreeing = 0;
    for (const dsc_probe *probe = matcher->probes; probe < matcher->probes + matcher->probe_count;
         probe++) {
        if (probe->start - made.block.start < made.block.length) {
            made.probes++;
            made.probes_found += probe->shift != DSC_NOWHERE;
            agreeing += probe->shift == made.block.shift;
        }
    }
    const int64_t first = (int64_t)made.block.start + made.block.shift;
    made.is_placed = (after == made.block.shift || (is_last && agreeing > 2)) &&
                     2 * agreeing >= made.probes_found && first >= 0 &&
                     (uint64_t)first + made.block.length <= matcher->old_size;
    return made;
}

/* Lists the gaps before the horizon, which it draws back until they hold at most `most_bytes`. */
static void survey(situation *at, uint64_t horizon, uint64_t most_bytes)
{
    const dsc_block_map *map = &at->matcher->rounds.map;
    at->count = at->placed_bytes = 0;
    for (size_t i = 0; i < map->count && map->blocks[i].start < horizon; i++) {
        const dsc_block *block = &map->blocks[i];
        if (block->state != DSC_GAP)
            continue;
        if (at->count == DSC_MOST_GAPS || most_bytes == 0) {
            horizon = block->start;
            break;
        }
        if (block->length > most_bytes && block->start + most_bytes < horizon)
            horizon = block->start + most_bytes;
        const gap *added = &at->gaps[at->count];
        at->gaps[at->count++] = describe(at->matcher, i, horizon);
        most_bytes -= added->block.length;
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
    const double prior = at->strategy->hope > 0 ? fmin(usual, at->strategy->hope) : usual;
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
    const dsc_way way = is_unlike && at->strategy->searches < MOST_SEARCHES ? DSC_ANYWHERE
                        : each->is_placed && level < SMALL_LEVEL            ? DSC_IN_PLACE
                                                                            : DSC_NEARBY;
    const double cost = 2 + dsc_hash_bits(block, way, at->query->side_bits);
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
        bits += (double)count * (1 + dsc_hash_bits(block, way, at->query->side_bits));
    }
    return bits;
}

/* Each edit leaves about a block to be split again, and at last to be sent. So this finds the
 * cheapest number of equal steps down from `top`, and returns their size, or 0 for none. */
static unsigned best_step(double blocks, double hash_bits, unsigned top, double byte_bits)
{
    double least = blocks * ldexp(byte_bits, (int)top);
    unsigned best = 0;
    for (unsigned step = 1; step <= MOST_STEP; step++) {
        const double round = ROUND_BITS + blocks * ldexp(hash_bits, (int)step);
        for (unsigned rounds = 1; rounds * step + LEAST_LEVEL <= top; rounds++) {
            const double cost =
                rounds * round + blocks * ldexp(byte_bits, (int)(top - rounds * step));
            best = cost < least ? step : best;
            least = fmin(cost, least);
        }
    }
    return best;
}

/* A split of more blocks than a round holds is for the first part of the section only. */
static void fit_split(situation *at)
{
    const uint64_t size = at->matcher->rounds.map.size;
    uint64_t blocks = 0;
    for (plan_split(at, at->query->level, &blocks); blocks > DSC_MOST_HASHES;
         plan_split(at, at->query->level, &blocks)) {
        uint64_t bytes = 0;
        for (size_t i = 0; i < at->count; i++)
            bytes += at->gaps[i].block.length;
        survey(at, size - at->query->beyond, bytes * 3 / 4);
    }
    at->strategy->section_end = size - at->query->beyond;
}

static bool choose_split(situation *at)
{
    unsigned top = 0;
    for (const gap *each = at->gaps; each < at->gaps + at->count; each++) {
        const double own = fmin(each->block.level, dsc_ceil_log2(each->block.length));
        top = is_coded(at, each) ? top : (unsigned)fmax(top, own);
    }
    if (top <= LEAST_LEVEL)
        return false;
    const unsigned trial = top >= LEAST_LEVEL + 2 ? top - 2 : top - 1;
    uint64_t blocks = 0;
    const double bits = plan_split(at, trial, &blocks);
    const unsigned step = best_step(ldexp((double)blocks, (int)trial - (int)top),
                                    bits / fmax((double)blocks, 1), top, at->byte_bits);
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

/* Only if the placed gaps matter, and are not those of the last sample. */
static bool choose_sample(const situation *at)
{
    const uint64_t placed = at->placed_bytes;
    const uint64_t before = at->strategy->sampled;
    if ((double)placed * at->byte_bits < 16 * ROUND_BITS ||
        (placed < 3 * before && (at->strategy->prefers_code || 3 * placed > before)))
        return false;
    at->strategy->sampled = placed;
    at->query->action = DSC_SAMPLE;
    at->query->bytes = (size_t)fmin((double)placed * at->byte_bits / 8 / 16, MOST_SAMPLE_BYTES);
    mark_placed(at, true);
    return true;
}

static void choose_pack(situation *at)
{
    survey(at, at->strategy->section_end, DSC_CHUNK_BYTES);
    mark_placed(at, at->strategy->prefers_code);
    double bytes = 0;
    for (size_t i = 0; i < at->count; i++)
        bytes += at->query->ways[i] == DSC_LEFT_OUT ? (double)at->gaps[i].block.length : 0;
    /* So few bytes compress poorly. */
    const double likely = bytes > 0 ? 12 + fmin(bytes, 6 + 1.5 * bytes * at->byte_bits / 8) : 0;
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
    const double entropy = dsc_binary_entropy(fmin(flipped / (8 * bytes), 0.5));
    const double coded = 8 * bytes * (FOR_ENTROPY * entropy + FOR_EACH_BIT);
    const double halvings = log2(fmax(bytes / fmax(edits, 1) / (1 << LEAST_LEVEL), 1));
    const double split = edits * 2 * (DSC_IN_PLACE_BITS + 2) * halvings +
                         (edited + edits * (1 << LEAST_LEVEL)) * at->byte_bits;
    return coded < fmin(split, bytes * at->byte_bits);
}

/* Call it before the verdict is applied. */
static void learn_from_split(dsc_strategy *strategy, const dsc_matcher *matcher)
{
    const dsc_block_map *map = &matcher->rounds.map;
    double found = 0;
    double small = 0;
    double small_found = 0;
    bool has_searched = false;
    size_t number = 0;
    for (const dsc_block *block = map->blocks; block < map->blocks + map->count; block++) {
        if (block->state != DSC_HASHED)
            continue;
        const bool is_found = matcher->next.is_found[number++];
        const bool is_small = block->way != DSC_AT_EDGES && block->level <= SMALL_LEVEL;
        found += is_found;
        small += is_small;
        small_found += is_small && is_found;
        has_searched |= block->way == DSC_ANYWHERE && !is_found;
    }
    strategy->yield = found / fmax((double)number, 1);
    strategy->searches += has_searched;
    if (small >= 16)
        strategy->hope = (2 * small_found + 2) / (small + 4);
}

/* After the first round. A table gains from rows that are merely like its own, which no probe
 * shows, so there most must be found. */
static bool are_versions(const dsc_strategy *strategy, const dsc_matcher *matcher)
{
    double missed = 0;
    for (size_t i = 0; i < matcher->probe_count; i++)
        missed += matcher->probes[i].shift == DSC_NOWHERE && !matcher->next.is_found[i];
    const double count = (double)matcher->probe_count;
    if (!strategy->rivals.is_first_form_bits)
        return missed < count && (2 * missed <= count || strategy->yield > 0);
    const double likely = (missed - sqrt(missed * (1 - missed / count))) / count;
    return likely * strategy->rivals.fallback < cheaper(strategy->rivals);
}

/* True if the file would come more cheaply in another form, by what the last reply showed. */
static bool has_lost(const situation *at, dsc_action last)
{
    const dsc_strategy *strategy = at->strategy;
    const dsc_block_map *map = &at->matcher->rounds.map;
    if (last == DSC_PACK && map->literal_bytes > DSC_CHUNK_BYTES / 2)
        return 8 * (double)at->matcher->rounds.chunk.packed_bytes * (double)map->missing_bytes /
                   (double)(map->literal_bytes + map->placed_bytes) >
               1.05 * cheaper(strategy->rivals);
    /* All of it is placed where it was, and as bits it has longer frames and can be resumed. */
    return last == DSC_SAMPLE && strategy->prefers_code && strategy->rivals.is_first_form_bits &&
           at->placed_bytes == map->size;
}

static void choose_probes(situation *at)
{
    const dsc_block_map *map = &at->matcher->rounds.map;
    const double affordable = SHARE_FOR_PROBES * at->strategy->rivals.fallback / PROBE_BITS;
    const uint64_t probes = (uint64_t)fmin(fmax(affordable, FEWEST_PROBES), DSC_MOST_PROBES);
    at->query->level = dsc_ceil_log2((map->size + probes - 1) / probes);
    at->query->ways[0] = DSC_IN_PLACE;
}

static bool choose(situation *at, dsc_action last)
{
    dsc_strategy *strategy = at->strategy;
    const dsc_block_map *map = &at->matcher->rounds.map;
    if (strategy->section_end <= at->matcher->written)
        strategy->section_end = map->size;
    survey(at, strategy->section_end, UINT64_MAX / 2);
    strategy->section_end = map->size - at->query->beyond;
    if (map->rounds == 0)
        choose_probes(at);
    else if (at->query->action != DSC_FETCH && !(strategy->yield < 0.25 && choose_sample(at)) &&
             !choose_split(at) && !choose_sample(at))
        choose_pack(at);
    return !has_lost(at, last);
}

bool dsc_begin_next_round(dsc_strategy *strategy, dsc_matcher *matcher)
{
    dsc_rounds *rounds = &matcher->rounds;
    dsc_block_map *map = &rounds->map;
    dsc_query *query = &matcher->next;
    situation at = {strategy, matcher, query,
                    .byte_bits = fmin(1 + strategy->rivals.fallback / (double)map->size, 8)};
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
    if (dsc_map_settle(map, query) != DSC_OK || !choose(&at, last))
        return false;
    dsc_fields bits = dsc_fields_writing(rounds->query.bits, DSC_LONGEST_QUERY);
    const bool fits = dsc_query_fields(&bits, query);
    rounds->query.count = bits.used;
    return fits && dsc_map_begin(map, query) == DSC_OK;
}
