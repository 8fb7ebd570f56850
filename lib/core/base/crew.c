/* SPDX-License-Identifier: GPL-3.0-or-later */
/* POSIX has no way to count the cores. */
#define _GNU_SOURCE      // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#define _DARWIN_C_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include "base/crew.h"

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
    dsc_crew *crew;
    size_t number;
    pthread_t thread;
} helper;

struct dsc_crew {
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

dsc_status dsc_crew_size_for(int threads, size_t frame_bits, size_t *workers)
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
static void run_first(dsc_crew *crew, size_t worker)
{
    dsc_task *task = crew->first;
    crew->first = task->next;
    pthread_mutex_unlock(&crew->mutex);
    task->run(task->context, worker);
    pthread_mutex_lock(&crew->mutex);
    task->is_done = true;
    pthread_cond_signal(&crew->task_done);
}

static void *help(void *argument)
{
    const helper *self = argument;
    dsc_crew *crew = self->crew;
    pthread_mutex_lock(&crew->mutex);
    while (!crew->is_dismissed) {
        if (crew->first)
            run_first(crew, self->number);
        else
            pthread_cond_wait(&crew->task_given, &crew->mutex);
    }
    pthread_mutex_unlock(&crew->mutex);
    return NULL;
}

/* They start with every signal blocked, so that those reach the program's own threads. */
static int start_helpers(dsc_crew *crew, size_t count)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = 0;
    while (crew->helper_count < count && error == 0) {
        helper *next = &crew->helpers[crew->helper_count];
        *next = (helper){.crew = crew, .number = crew->helper_count + 1};
        error = pthread_create(&next->thread, NULL, help, next);
        crew->helper_count += error == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

dsc_status dsc_crew_create(size_t workers, dsc_crew **crew)
{
    DSC_TRY(dsc_check_range("threads", (double)workers, 1, DSC_MAX_THREADS));
    dsc_pool pool = {0};
    dsc_crew *made = DSC_TAKE(&pool, dsc_crew, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    pthread_mutex_init(&made->mutex, NULL);
    pthread_cond_init(&made->task_given, NULL);
    pthread_cond_init(&made->task_done, NULL);
    if (start_helpers(made, workers - 1) != 0) {
        dsc_crew_destroy(made);
        return DSC_FAIL(DSC_NO_MEMORY, "the system would not start %zu threads: ask for fewer",
                        workers);
    }
    *crew = made;
    return DSC_OK;
}

void dsc_crew_destroy(dsc_crew *crew)
{
    if (!crew)
        return;
    pthread_mutex_lock(&crew->mutex);
    crew->is_dismissed = true;
    pthread_cond_broadcast(&crew->task_given);
    pthread_mutex_unlock(&crew->mutex);
    for (size_t i = 0; i < crew->helper_count; i++)
        pthread_join(crew->helpers[i].thread, NULL);
    pthread_cond_destroy(&crew->task_done);
    pthread_cond_destroy(&crew->task_given);
    pthread_mutex_destroy(&crew->mutex);
    dsc_pool_release(crew->pool);
}

void dsc_crew_give(dsc_crew *crew, dsc_task *task)
{
    pthread_mutex_lock(&crew->mutex);
    task->next = NULL;
    task->is_done = false;
    *(crew->first ? &crew->last->next : &crew->first) = task;
    crew->last = task;
    pthread_mutex_unlock(&crew->mutex);
    pthread_cond_signal(&crew->task_given);
}

bool dsc_crew_has_done(dsc_crew *crew, const dsc_task *task)
{
    pthread_mutex_lock(&crew->mutex);
    const bool is_done = task->is_done;
    pthread_mutex_unlock(&crew->mutex);
    return is_done;
}

void dsc_crew_finish(dsc_crew *crew, const dsc_task *task)
{
    pthread_mutex_lock(&crew->mutex);
    while (!task->is_done) {
        if (crew->first)
            run_first(crew, 0);
        else
            pthread_cond_wait(&crew->task_done, &crew->mutex);
    }
    pthread_mutex_unlock(&crew->mutex);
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

void dsc_crew_share(dsc_crew *crew, size_t count, size_t least,
                    void (*run)(void *context, size_t first, size_t end), void *context)
{
    const size_t parts = count / least < MOST_STRETCHES ? count / least : MOST_STRETCHES;
    if (!crew || parts < 2) {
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
        dsc_crew_give(crew, &stretches[i].task);
    }
    for (size_t i = 0; i < parts; i++)
        dsc_crew_finish(crew, &stretches[i].task);
}
