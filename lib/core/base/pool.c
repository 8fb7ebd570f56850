/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/pool.h"

#include "base/fail.h"

#include <stdint.h>
#include <stdlib.h>

#define CACHE_LINE ((size_t)64)

/* Lies just before the memory that is handed out. */
struct dsc_pool_block {
    struct dsc_pool_block *older;
};

static void *take(dsc_pool *pool, size_t count, size_t item_size, bool is_zeroed)
{
    const size_t size = count * item_size + 2 * CACHE_LINE;
    struct dsc_pool_block *block = count >= SIZE_MAX / 2 / item_size ? NULL
                                   : is_zeroed                       ? calloc(1, size)
                                                                     : malloc(size);
    if (!block) {
        pool->exhausted = true;
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    return (char *)block + CACHE_LINE - (uintptr_t)block % CACHE_LINE;
}

/* From calloc(), so that a very large block costs nothing until it is used. */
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
