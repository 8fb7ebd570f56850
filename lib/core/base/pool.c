#include "base/pool.h"

#include "base/fail.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define CACHE_LINE ((size_t)64)

/* Occupies the cache line before the memory that is handed out. */
struct dsc_pool_block {
    struct dsc_pool_block *older;
};

void *dsc_pool_take(dsc_pool *pool, size_t count, size_t item_size)
{
    const size_t lines = 1 + (count * item_size + CACHE_LINE - 1) / CACHE_LINE;
    struct dsc_pool_block *block =
        count < SIZE_MAX / 2 / item_size ? aligned_alloc(CACHE_LINE, lines * CACHE_LINE) : NULL;
    if (!block) {
        pool->exhausted = true;
        return NULL;
    }
    memset(block, 0, lines * CACHE_LINE);
    block->older = pool->newest;
    pool->newest = block;
    return (char *)block + CACHE_LINE;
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
