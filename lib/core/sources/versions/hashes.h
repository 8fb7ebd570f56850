/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hashes of a file's blocks, and the search for them in another file. A block is read at its start
 * plus its shift. */
#ifndef DSC_SOURCES_VERSIONS_HASHES_H
#define DSC_SOURCES_VERSIONS_HASHES_H

#include "sources/source_model.h"
#include "sources/versions/block_map.h"

#define DSC_NO_HASH UINT64_MAX
#define DSC_NOWHERE INT64_MIN

/* A polynomial hash, which can roll along a file. Each round has its own multiplier, so that a
 * false match does not come again. */
typedef struct {
    dsc_reader file;
    uint64_t multiplier;
} dsc_hasher;

dsc_hasher dsc_hasher_of(dsc_reader file, uint64_t round);

/* DSC_NO_HASH if the file does not have all of the block. */
uint64_t dsc_hash_block(const dsc_hasher *hasher, const dsc_block *block, unsigned bits);

/* The reply's check of that number. Take them in order; `*next` keeps the place among the blocks.
 */
uint64_t dsc_check(const dsc_block_map *map, dsc_reader file, size_t number, size_t *next);

typedef struct {
    uint64_t hash;
    int64_t expected, place; /* the second is the match that is nearest the first, or DSC_NOWHERE */
    dsc_block *owner;        /* these two are the caller's */
    size_t number;
} dsc_sought;

/* Looks for blocks of one length and hash width, within the bytes of `window`. It reorders them. */
void dsc_search(const dsc_hasher *hasher, dsc_block window, uint64_t length, unsigned bits,
                dsc_sought *sought, size_t count);

#endif
