/* SPDX-License-Identifier: GPL-3.0-or-later */
/* For madvise(). */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include "base/pool.h"

#include "base/fail.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#define CACHE_LINE ((size_t)64)
#define LARGE_BLOCK (512 << 10)

/* Lies just before the memory that is handed out. */
struct dsc_pool_block {
    struct dsc_pool_block *older;
};

/* Large blocks are sized for the worst case. calloc() writes all of one that it finds on the heap,
 * whereas pages that are given back to Linux read as zeros, and cost nothing until they are used.
 */
static void *zeroed(size_t size)
{
#ifdef __linux__
    if (size >= LARGE_BLOCK) {
        char *block = malloc(size);
        if (!block)
            return NULL;
        const size_t page = (size_t)sysconf(_SC_PAGESIZE);
        const size_t head = page - (uintptr_t)block % page;
        const size_t whole = (size - head) / page * page;
        const size_t cleared = madvise(block + head, whole, MADV_DONTNEED) == 0 ? whole : 0;
        memset(block, 0, head);
        memset(block + head + cleared, 0, size - head - cleared);
        return block;
    }
#endif
    return calloc(1, size);
}

static void *take(dsc_pool *pool, size_t count, size_t item_size, bool is_zeroed)
{
    const size_t size = count * item_size + 2 * CACHE_LINE;
    struct dsc_pool_block *block = count >= SIZE_MAX / 2 / item_size ? NULL
                                   : is_zeroed                       ? zeroed(size)
                                                                     : malloc(size);
    if (!block) {
        pool->exhausted = true;
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    return (char *)block + CACHE_LINE - (uintptr_t)block % CACHE_LINE;
}

void *dsc_pool_take(dsc_pool *pool, size_t count, size_t item_size)
{
    return take(pool, count, item_size, true);
}

void *dsc_pool_reserve(dsc_pool *pool, size_t count, size_t item_size)
{
    return take(pool, count, item_size, false);
}

dsc_status dsc_pool_status(const dsc_pool *pool)
{
    return pool->exhausted ? DSC_FAIL(DSC_NO_MEMORY, "out of memory") : DSC_OK;
}

void dsc_pool_release(dsc_pool pool)
{
    while (pool.newest) {
        struct dsc_pool_block *older = pool.newest->older;
        free(pool.newest);
        pool.newest = older;
    }
}
