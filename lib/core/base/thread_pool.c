/* SPDX-License-Identifier: GPL-3.0-or-later */
/* POSIX has no way to count the cores. */
#define _GNU_SOURCE      // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#define _DARWIN_C_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include "base/thread_pool.h"

#include "base/cpu.h"
#include "base/fail.h"
#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

/* More than this would wait for the modem, which has one thread. */
#define MOST_UNASKED_WORKERS 8
/* In the frames of all their decoders together, which take about 110 bytes for each. */
#define MOST_BITS_IN_HAND (1 << 21)
/* Enough that a worker which is kept from its core holds up little. */
#define MOST_STRETCHES 16

typedef struct {
    dsc_thread_pool *thread_pool;
    size_t number;
    pthread_t thread;
} helper;

struct dsc_thread_pool {
    dsc_pool pool;
    helper helpers[DSC_MAX_THREADS - 1];
    size_t helper_count;

    pthread_mutex_t mutex; /* over all below, and each task's `next` and `is_done` */
    pthread_cond_t task_given, task_done;
    dsc_task *first, *last; /* that have not begun */
    bool is_dismissed;
};

static long usable_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

dsc_status dsc_thread_pool_size_for(int threads, size_t frame_bits, size_t *workers)
{
    DSC_TRY(dsc_check_range("threads", threads, 0, DSC_MAX_THREADS));
    const long cores = usable_cores();
    const long wanted = threads > 0                    ? threads
                        : cores < MOST_UNASKED_WORKERS ? cores
                                                       : MOST_UNASKED_WORKERS;
    const long room = MOST_BITS_IN_HAND / (long)frame_bits;
    const long allowed = wanted < room ? wanted : room;
    *workers = allowed > 1 ? (size_t)allowed : 1;
    return DSC_OK;
}

/* With the mutex held, which it lets go of meanwhile. */
static void run_first(dsc_thread_pool *thread_pool, size_t worker)
{
    dsc_task *task = thread_pool->first;
    thread_pool->first = task->next;
    pthread_mutex_unlock(&thread_pool->mutex);
    task->run(task->context, worker);
    pthread_mutex_lock(&thread_pool->mutex);
    task->is_done = true;
    pthread_cond_signal(&thread_pool->task_done);
}

static void *help(void *argument)
{
    const helper *self = argument;
    dsc_thread_pool *thread_pool = self->thread_pool;
    pthread_mutex_lock(&thread_pool->mutex);
    while (!thread_pool->is_dismissed) {
        if (thread_pool->first)
            run_first(thread_pool, self->number);
        else
            pthread_cond_wait(&thread_pool->task_given, &thread_pool->mutex);
    }
    pthread_mutex_unlock(&thread_pool->mutex);
    return NULL;
}

/* They start with every signal blocked, so that those reach the program's own threads. */
static int start_helpers(dsc_thread_pool *thread_pool, size_t count)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = 0;
    while (thread_pool->helper_count < count && error == 0) {
        helper *next = &thread_pool->helpers[thread_pool->helper_count];
        *next = (helper){.thread_pool = thread_pool, .number = thread_pool->helper_count + 1};
        error = pthread_create(&next->thread, NULL, help, next);
        thread_pool->helper_count += error == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

dsc_status dsc_thread_pool_create(size_t workers, dsc_thread_pool **thread_pool)
{
    DSC_TRY(dsc_check_range("threads", (double)workers, 1, DSC_MAX_THREADS));
    dsc_pool pool = {0};
    dsc_thread_pool *made = DSC_TAKE(&pool, dsc_thread_pool, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    pthread_mutex_init(&made->mutex, NULL);
    pthread_cond_init(&made->task_given, NULL);
    pthread_cond_init(&made->task_done, NULL);
    if (start_helpers(made, workers - 1) != 0) {
        dsc_thread_pool_destroy(made);
        return DSC_FAIL(DSC_NO_MEMORY, "the system would not start %zu threads: ask for fewer",
                        workers);
    }
    *thread_pool = made;
    return DSC_OK;
}

void dsc_thread_pool_destroy(dsc_thread_pool *thread_pool)
{
    if (!thread_pool)
        return;
    pthread_mutex_lock(&thread_pool->mutex);
    thread_pool->is_dismissed = true;
    pthread_cond_broadcast(&thread_pool->task_given);
    pthread_mutex_unlock(&thread_pool->mutex);
    for (size_t i = 0; i < thread_pool->helper_count; i++)
        pthread_join(thread_pool->helpers[i].thread, NULL);
    pthread_cond_destroy(&thread_pool->task_done);
    pthread_cond_destroy(&thread_pool->task_given);
    pthread_mutex_destroy(&thread_pool->mutex);
    dsc_pool_release(thread_pool->pool);
}

void dsc_thread_pool_submit(dsc_thread_pool *thread_pool, dsc_task *task)
{
    pthread_mutex_lock(&thread_pool->mutex);
    task->next = NULL;
    task->is_done = false;
    *(thread_pool->first ? &thread_pool->last->next : &thread_pool->first) = task;
    thread_pool->last = task;
    pthread_mutex_unlock(&thread_pool->mutex);
    pthread_cond_signal(&thread_pool->task_given);
}

bool dsc_thread_pool_has_done(dsc_thread_pool *thread_pool, const dsc_task *task)
{
    pthread_mutex_lock(&thread_pool->mutex);
    const bool is_done = task->is_done;
    pthread_mutex_unlock(&thread_pool->mutex);
    return is_done;
}

void dsc_thread_pool_wait(dsc_thread_pool *thread_pool, const dsc_task *task)
{
    pthread_mutex_lock(&thread_pool->mutex);
    while (!task->is_done) {
        if (thread_pool->first)
            run_first(thread_pool, 0);
        else
            pthread_cond_wait(&thread_pool->task_done, &thread_pool->mutex);
    }
    pthread_mutex_unlock(&thread_pool->mutex);
}

typedef struct {
    dsc_task task;
    void (*run)(void *context, size_t first, size_t end);
    void *context;
    size_t first, end;
} stretch;

static void run_stretch(void *context, size_t worker)
{
    (void)worker;
    const stretch *self = context;
    const unsigned long float_mode = dsc_flush_denormals();
    self->run(self->context, self->first, self->end);
    dsc_restore_float_mode(float_mode);
}

void dsc_thread_pool_share(dsc_thread_pool *thread_pool, size_t count, size_t least,
                           void (*run)(void *context, size_t first, size_t end), void *context)
{
    const size_t parts = count / least < MOST_STRETCHES ? count / least : MOST_STRETCHES;
    if (!thread_pool || parts < 2) {
        run_stretch(&(stretch){.run = run, .context = context, .end = count}, 0);
        return;
    }
    stretch stretches[MOST_STRETCHES];
    for (size_t i = 0; i < parts; i++) {
        stretches[i] = (stretch){{.run = run_stretch, .context = &stretches[i]},
                                 run,
                                 context,
                                 count * i / parts,
                                 count * (i + 1) / parts};
        dsc_thread_pool_submit(thread_pool, &stretches[i].task);
    }
    for (size_t i = 0; i < parts; i++)
        dsc_thread_pool_wait(thread_pool, &stretches[i].task);
}
