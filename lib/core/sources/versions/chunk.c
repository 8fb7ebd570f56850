/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/chunk.h"

#include "base/fail.h"
#include "base/row.h"

#include <lzma.h>

/* The dictionary is this many times the literal bytes, within limits, since it takes time. */
#define CONTEXT_FOR_A_LITERAL 256
#define LEAST_CONTEXT_BYTES 65536

void dsc_chunk_init(dsc_chunk *chunk, dsc_pool *pool)
{
    *chunk = (dsc_chunk){dsc_pool_reserve(pool, DSC_CHUNK_BYTES, 1),
                         dsc_pool_reserve(pool, DSC_MOST_PACKED_BYTES + 1, 1),
                         dsc_pool_reserve(pool, DSC_CHUNK_BYTES + 1, 1),
                         dsc_pool_reserve(pool, DSC_MOST_CONTEXT_BYTES, 1), 0};
}

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static bool is_of_way(const dsc_block_map *map, const dsc_block *block, dsc_way way)
{
    return block->state == DSC_GAP && block->start < map->horizon && block->way == way;
}

/* Appends the part of the block from `from` to `to`, if it has any. */
static dsc_status read_part(dsc_reader file, const dsc_block *block, uint64_t from, uint64_t to,
                            uint8_t **bytes)
{
    from = from > block->start ? from : block->start;
    to = least(to, dsc_end_of(block));
    if (from >= to)
        return DSC_OK;
    *bytes += to - from;
    return dsc_read_all(file, from + (uint64_t)block->shift, to - from, *bytes - (to - from));
}

/* Takes `wanted` bytes of the gaps of one way, in stretches that lie evenly over them. */
static dsc_status read_gaps(const dsc_block_map *map, dsc_reader file, dsc_way way, size_t wanted,
                            uint8_t *bytes)
{
    const dsc_block *const end = map->blocks + map->count;
    uint64_t total = 0;
    for (const dsc_block *block = map->blocks; block < end; block++)
        total += is_of_way(map, block, way) ? block->length : 0;
    const size_t stretch = wanted < total ? DSC_SAMPLE_STRETCH : DSC_CHUNK_BYTES;
    const size_t stretches = dsc_divide_up(wanted, stretch);
    const dsc_block *block = map->blocks;
    uint64_t passed = 0; /* the bytes of the gaps before `block` */
    for (size_t i = 0; i < stretches; i++) {
        const uint64_t from = i * stretch + (total - wanted) * (2 * i + 1) / (2 * stretches);
        const uint64_t to = from + least(stretch, wanted - i * stretch);
        for (; block < end; block++) {
            if (!is_of_way(map, block, way))
                continue;
            const uint64_t first = block->start + (from > passed ? from - passed : 0);
            DSC_TRY(read_part(file, block, first, block->start + to - passed, &bytes));
            if (passed + block->length >= to)
                break;
            passed += block->length;
        }
    }
    return DSC_OK;
}

dsc_status dsc_read_placed(const dsc_block_map *map, dsc_reader file, uint8_t *bytes)
{
    return read_gaps(map, file, DSC_IN_PLACE, map->placed_bytes, bytes);
}

/* The known bytes within `reach` of any literal gap. */
static dsc_status read_context(const dsc_block_map *map, dsc_reader file, uint8_t **bytes)
{
    const dsc_block *const end = map->blocks + map->count;
    size_t gaps = 0;
    for (const dsc_block *block = map->blocks; block < end; block++)
        gaps += is_of_way(map, block, DSC_LEFT_OUT);
    const uint64_t all = least(LEAST_CONTEXT_BYTES + CONTEXT_FOR_A_LITERAL * map->literal_bytes,
                               DSC_MOST_CONTEXT_BYTES);
    const uint64_t reach = all / (gaps > 0 ? 2 * gaps : 1);
    uint64_t done = 0;
    const dsc_block *known = map->blocks;
    for (const dsc_block *gap = map->blocks; gap < end; gap++) {
        if (!is_of_way(map, gap, DSC_LEFT_OUT))
            continue;
        const uint64_t from = gap->start > done + reach ? gap->start - reach : done;
        done = dsc_end_of(gap) + reach;
        for (; known < end; known++) {
            if (dsc_is_known(known))
                DSC_TRY(read_part(file, known, from, done, bytes));
            if (dsc_end_of(known) > done)
                break;
        }
    }
    return DSC_OK;
}

static dsc_status choose_options(const dsc_chunk *chunk, const dsc_block_map *map, dsc_reader file,
                                 lzma_options_lzma *options)
{
    uint8_t *end = chunk->context;
    DSC_TRY(read_context(map, file, &end));
    lzma_lzma_preset(options, LZMA_PRESET_DEFAULT);
    options->preset_dict = chunk->context;
    options->preset_dict_size = (uint32_t)(end - chunk->context);
    options->dict_size =
        options->preset_dict_size + (uint32_t)map->literal_bytes + LZMA_DICT_SIZE_MIN;
    /* A little text has no time to learn many contexts. The stream names these. */
    options->pb = 0;
    options->lc = map->literal_bytes < 4096 ? 0 : options->lc;
    return DSC_OK;
}

dsc_status dsc_pack_literals(dsc_chunk *chunk, const dsc_block_map *map, dsc_reader file)
{
    chunk->packed_bytes = 0;
    if (map->literal_bytes == 0)
        return DSC_OK;
    lzma_options_lzma options;
    DSC_TRY(choose_options(chunk, map, file, &options));
    DSC_TRY(read_gaps(map, file, DSC_LEFT_OUT, map->literal_bytes, chunk->literal));
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    if (lzma_raw_buffer_encode(filters, NULL, chunk->literal, map->literal_bytes, chunk->packed,
                               &chunk->packed_bytes, DSC_MOST_PACKED_BYTES) != LZMA_OK)
        return DSC_FAIL(DSC_NO_MEMORY, "out of memory");
    return DSC_OK;
}

dsc_status dsc_unpack_literals(const dsc_chunk *chunk, const dsc_block_map *map, dsc_reader file)
{
    if (map->literal_bytes == 0)
        return DSC_OK;
    lzma_options_lzma options;
    DSC_TRY(choose_options(chunk, map, file, &options));
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    size_t taken = 0;
    size_t made = 0;
    if (lzma_raw_buffer_decode(filters, NULL, chunk->packed, &taken, chunk->packed_bytes,
                               chunk->literal, &made, map->literal_bytes) != LZMA_OK ||
        made != map->literal_bytes)
        return DSC_FAIL(DSC_INVALID, "the literal bytes do not unpack to their size");
    return DSC_OK;
}
