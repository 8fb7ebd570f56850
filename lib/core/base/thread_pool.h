/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Threads that run tasks side by side. One thread gives the tasks and waits for them, and works on
 * them itself while it waits, so a pool of one starts no thread. */
#ifndef DSC_BASE_THREAD_POOL_H
#define DSC_BASE_THREAD_POOL_H

#include <gnuradio/dsc/core/status.h>

#include "base/internal.h"

#include <stdbool.h>
#include <stddef.h>

#define DSC_MAX_THREADS 64

/* The giver sets the first two fields, and keeps the task in place until it is done. */
typedef struct dsc_task {
    /* No two tasks run as the same `worker` at once. Workers count from 0. */
    void (*run)(void *context, size_t worker);
    void *context;
    struct dsc_task *next;
    bool is_done;
} dsc_task;

typedef struct dsc_thread_pool dsc_thread_pool;

/* How many workers should decode frames of that length, for a user's setting of `threads`: 0 is one
 * for each core that this process may use. Each needs its own decoder, so long frames get fewer. */
DSC_INTERNAL dsc_status dsc_thread_pool_size_for(int threads, size_t frame_bits, size_t *workers);

DSC_INTERNAL dsc_status dsc_thread_pool_create(size_t workers, dsc_thread_pool **thread_pool);
/* Waits for tasks that are running, and drops those that have not begun. */
DSC_INTERNAL void dsc_thread_pool_destroy(dsc_thread_pool *thread_pool);

DSC_INTERNAL void dsc_thread_pool_submit(dsc_thread_pool *thread_pool, dsc_task *task);
DSC_INTERNAL bool dsc_thread_pool_has_done(dsc_thread_pool *thread_pool, const dsc_task *task);
DSC_INTERNAL void dsc_thread_pool_wait(dsc_thread_pool *thread_pool, const dsc_task *task);

/* Cuts the items from 0 to `count` into stretches of at least `least`, and returns once `run` has
 * done them all. `thread_pool` may be NULL. */
void dsc_thread_pool_share(dsc_thread_pool *thread_pool, size_t count, size_t least,
                           void (*run)(void *context, size_t first, size_t end), void *context);

#endif
