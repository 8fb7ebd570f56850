/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/hashes.h"

#include "base/random.h"

#include <nettle/sha2.h>
#include <stdlib.h>

#define PIECE 32768
/* A search first looks up this many of a hash's bits in a bitmap, which rules out most places. */
#define FILTER_BITS 18

typedef void take_bytes(void *context, size_t count, const uint8_t *bytes);

static bool read_block(dsc_reader file, const dsc_block *block, take_bytes *take, void *context)
{
    const int64_t first = (int64_t)block->start + block->shift;
    for (uint64_t done = 0; first >= 0 && done < block->length; done += PIECE) {
        uint8_t bytes[PIECE];
        const size_t count = block->length - done < PIECE ? (size_t)(block->length - done) : PIECE;
        if (dsc_read_some(file, (uint64_t)first + done, count, bytes) < count)
            return false;
        take(context, count, bytes);
    }
    return first >= 0;
}

dsc_hasher dsc_hasher_of(dsc_reader file, uint64_t round)
{
    dsc_rng rng = dsc_rng_make(round, DSC_FOR_BLOCK_HASHES);
    const uint64_t high = dsc_rng_draw(&rng);
    /* Numbers that leave 5 when divided by 8 have the longest period. */
    return (dsc_hasher){file, (high << 32 | dsc_rng_draw(&rng)) << 3 | 5};
}

typedef struct {
    uint64_t multiplier, sum;
} polynomial;

static void add_to_polynomial(void *context, size_t count, const uint8_t *bytes)
{
    polynomial *hash = context;
    uint64_t sum = hash->sum;
    for (size_t i = 0; i < count; i++)
        sum = (sum + bytes[i]) * hash->multiplier;
    hash->sum = sum;
}

uint64_t dsc_hash_block(const dsc_hasher *hasher, const dsc_block *block, unsigned bits)
{
    polynomial hash = {hasher->multiplier, 0};
    return read_block(hasher->file, block, add_to_polynomial, &hash) ? hash.sum >> (64 - bits)
                                                                     : DSC_NO_HASH;
}

static void add_to_sha256(void *context, size_t count, const uint8_t *bytes)
{
    sha256_update(context, count, bytes);
}

uint64_t dsc_check(const dsc_block_map *map, dsc_reader file, size_t number, size_t *next)
{
    const bool is_shared = number < dsc_shared_checks(map);
    *next = number == dsc_shared_checks(map) ? 0 : *next;
    struct sha256_ctx hash;
    sha256_init(&hash);
    bool is_whole = true;
    for (size_t taken = 0; *next < map->count && taken < (is_shared ? DSC_BLOCKS_OF_A_CHECK : 1);
         ++*next) {
        if (map->blocks[*next].state == (is_shared ? DSC_CLAIMED : DSC_DOUBTED)) {
            is_whole = is_whole && read_block(file, &map->blocks[*next], add_to_sha256, &hash);
            taken++;
        }
    }
    uint64_t check = 0;
    sha256_digest(&hash, sizeof check, (uint8_t *)&check);
    return is_whole ? check % (1 << DSC_CHECK_BITS) : DSC_NO_HASH;
}

static int by_hash(const void *a, const void *b)
{
    const dsc_sought *x = a;
    const dsc_sought *y = b;
    return x->hash != y->hash ? (x->hash > y->hash) - (x->hash < y->hash)
                              : (x->expected > y->expected) - (x->expected < y->expected);
}

/* Of equal blocks only the first is followed, which keeps the time linear in a file of repeats. */
static void note_match(dsc_sought *sought, size_t count, uint64_t hash, int64_t place)
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = (low + high) / 2;
        *(sought[middle].hash < hash ? &low : &high) = middle + (sought[middle].hash < hash);
    }
    dsc_sought *first = &sought[low];
    if (low < count && first->hash == hash &&
        (first->place == DSC_NOWHERE ||
         llabs(place - first->expected) < llabs(first->place - first->expected)))
        first->place = place;
}

static uint64_t power(uint64_t base, uint64_t exponent)
{
    uint64_t result = 1;
    for (; exponent > 0; exponent >>= 1, base *= base)
        result *= exponent & 1 ? base : 1;
    return result;
}

void dsc_search(const dsc_hasher *hasher, dsc_block window, uint64_t length, unsigned bits,
                dsc_sought *sought, size_t count)
{
    const unsigned filter_bits = bits < FILTER_BITS ? bits : FILTER_BITS;
    uint8_t filter[1 << FILTER_BITS >> 3] = {0};
    for (size_t i = 0; i < count; i++) {
        const uint64_t slot = sought[i].hash >> (bits - filter_bits);
        filter[slot / 8] |= 1 << slot % 8;
        sought[i].place = DSC_NOWHERE;
    }
    polynomial hash = {hasher->multiplier, 0};
    const dsc_block first = {.start = window.start, .length = length};
    if (count == 0 || length > window.length ||
        !read_block(hasher->file, &first, add_to_polynomial, &hash))
        return;
    qsort(sought, count, sizeof *sought, by_hash);
    note_match(sought, count, hash.sum >> (64 - bits), (int64_t)window.start);

    const uint64_t oldest = power(hash.multiplier, length);
    uint64_t sum = hash.sum;
    const uint64_t last = dsc_end_of(&window) - length;
    for (uint64_t place = window.start, more = 1; place < last && more > 0; place += more) {
        uint8_t leaving[PIECE];
        uint8_t coming[PIECE];
        more = last - place < PIECE ? last - place : PIECE;
        more = dsc_read_some(hasher->file, place + length, more, coming);
        more = dsc_read_some(hasher->file, place, more, leaving);
        for (size_t i = 0; i < more; i++) {
            const uint64_t before = sum;
            sum = (sum + (coming[i] - leaving[i] * oldest)) * hash.multiplier;
            const uint64_t slot = sum >> (64 - filter_bits);
            if (filter[slot / 8] >> slot % 8 & 1 && sum != before)
                note_match(sought, count, sum >> (64 - bits), (int64_t)(place + i + 1));
        }
    }
    for (size_t i = 1; i < count; i++)
        if (sought[i].hash == sought[i - 1].hash)
            sought[i].place = sought[i - 1].place;
}
