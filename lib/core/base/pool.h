/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An object takes all its memory from its own pool when created, and frees it in one call. */
#ifndef DSC_BASE_POOL_H
#define DSC_BASE_POOL_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>
#include <stddef.h>

/* Start from {0}. */
typedef struct {
    struct dsc_pool_block *newest;
    bool exhausted;
} dsc_pool;

/* Zeroed memory aligned to a cache line, or NULL. Take several, then check the status once. */
void *dsc_pool_take(dsc_pool *pool, size_t count, size_t item_size);

/* The same but not zeroed, for room that may never be used. Zeroing would make it count. */
void *dsc_pool_reserve(dsc_pool *pool, size_t count, size_t item_size);

#define DSC_TAKE(pool, type, count) ((type *)dsc_pool_take(pool, count, sizeof(type)))

/* DSC_NO_MEMORY if any take failed. */
dsc_status dsc_pool_status(const dsc_pool *pool);

/* By value, because a pool usually lives inside memory that it owns. */
void dsc_pool_release(dsc_pool pool);

#endif
