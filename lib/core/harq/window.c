/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/window.h"

#include "base/fail.h"

#include <string.h>

typedef struct dsc_try_task {
    dsc_task task;
    const dsc_window *window;
    dsc_try attempt;
} try_task;

static dsc_status init_scheme(dsc_window *window, const dsc_receiving_settings *settings,
                              dsc_pool *pool)
{
    DSC_TRY(dsc_check_link_mode(settings->common.scheme, DSC_SILENT));
    window->scheme = dsc_harq_of(settings->common.scheme);
    window->receiving = window->scheme->receiving;
    window->state = dsc_pool_take(pool, 1, window->receiving->size);
    DSC_TRY(dsc_pool_status(pool));
    return window->receiving->init(window->state, settings, pool);
}

dsc_status dsc_window_init(dsc_window *window, const dsc_receiving_settings *settings,
                           dsc_pool *pool)
{
    DSC_TRY(init_scheme(window, settings, pool));
    window->waits_for_side = settings->common.exact_side && window->scheme->is_rateless;
    window->frame_bits = (size_t)settings->common.frame_bits;
    window->processes = settings->processes;
    window->tries = DSC_TAKE(pool, try_task, window->processes);
    window->open = DSC_TAKE(pool, dsc_open_frame, window->processes);
    DSC_TRY(dsc_pool_status(pool));
    for (size_t i = 0; i < window->processes; i++)
        window->open[i].bits = dsc_pool_reserve(pool, window->frame_bits, 1);
    DSC_TRY(dsc_pool_status(pool));
    return dsc_thread_pool_create(settings->workers, &window->thread_pool);
}

void dsc_window_release(const dsc_window *window)
{
    dsc_thread_pool_destroy(window->thread_pool);
    if (window->state)
        window->receiving->release(window->state);
    if (window->other_state)
        window->other_scheme->receiving->release(window->other_state);
}

dsc_status dsc_window_add_scheme(dsc_window *window, const dsc_receiving_settings *settings,
                                 dsc_pool *pool)
{
    window->other_scheme = window->scheme;
    window->other_state = window->state;
    window->state = NULL;
    DSC_TRY(init_scheme(window, settings, pool));
    dsc_window_turn(window);
    return DSC_OK;
}

void dsc_window_turn(dsc_window *window)
{
    const dsc_harq *scheme = window->scheme;
    void *state = window->state;
    window->scheme = window->other_scheme;
    window->receiving = window->scheme->receiving;
    window->state = window->other_state;
    window->other_scheme = scheme;
    window->other_state = state;
}

static void forget_other_scheme(const dsc_window *window, size_t process)
{
    if (window->other_state)
        window->other_scheme->receiving->forget(window->other_state, process);
}

bool dsc_window_is_decoded(const dsc_window *window, uint64_t frame)
{
    return frame < window->next || (frame < window->next + window->processes &&
                                    dsc_window_frame(window, frame)->report.crc_ok);
}

bool dsc_window_plan(const dsc_window *window, dsc_rv_constraints constraints, dsc_rv *rv)
{
    const size_t process = dsc_window_process(window, rv->frame);
    const dsc_open_frame *frame = &window->open[process];
    constraints.is_new = rv->frame >= window->begun || frame->so_far.attempts == 0 ||
                         frame->scheme != window->scheme;
    return window->receiving->plan(window->state, process, &constraints, rv) &&
           window->receiving->measure(window->state, rv) == DSC_OK;
}

void dsc_window_refine_gains(const dsc_window *window, const dsc_rv *first, size_t symbols,
                             dsc_noise_estimate from_pilots, dsc_reception *reception)
{
    if (reception->rough_gains && window->receiving->refine_gains)
        reception->gains =
            window->receiving->refine_gains(window->state, first, reception, symbols, from_pilots);
}

static void decode(void *context, size_t worker)
{
    try_task *self = context;
    self->window->receiving->decode(self->window->state, worker, &self->attempt);
}

bool dsc_window_begin_try(dsc_window *window, dsc_rv rv, dsc_reception reception)
{
    const size_t process = dsc_window_process(window, rv.frame);
    dsc_open_frame *frame = &window->open[process];
    reception.padding = window->frame_bits - rv.bits;
    window->has_got_more |= frame->so_far.attempts > 0 && rv.symbols > 0;
    dsc_try attempt = {process,     rv,  reception,          window->has_got_more,
                       frame->bits, {0}, window->is_hurried, window->may_wait};
    forget_other_scheme(window, process);
    frame->scheme = window->scheme;
    window->receiving->combine(window->state, &attempt);
    frame->awaits_side = window->waits_for_side && reception.side_count == 0 && rv.symbols > 0;
    frame->so_far.report = attempt.report;
    frame->so_far.attempts += rv.symbols > 0;
    frame->so_far.count = rv.bits;
    frame->so_far.symbols += rv.symbols;
    if (window->begun <= rv.frame)
        window->begun = rv.frame + 1;
    if (!frame->awaits_side) {
        try_task *next = &window->tries[window->try_count++];
        *next = (try_task){{.run = decode, .context = next}, window, attempt};
        dsc_thread_pool_submit(window->thread_pool, &next->task);
    }
    return !frame->awaits_side;
}

bool dsc_window_tries_are_done(const dsc_window *window)
{
    for (size_t i = window->try_count; i-- > 0;)
        if (!dsc_thread_pool_has_done(window->thread_pool, &window->tries[i].task))
            return false;
    return true;
}

size_t dsc_window_finish_tries(dsc_window *window)
{
    for (size_t i = 0; i < window->try_count; i++)
        dsc_thread_pool_wait(window->thread_pool, &window->tries[i].task);
    size_t passed = 0;
    for (size_t i = 0; i < window->try_count; i++) {
        const dsc_try *attempt = &window->tries[i].attempt;
        const bool was_steady = window->receiving->learn(window->state, attempt);
        window->steady_frames = was_steady ? window->steady_frames + attempt->report.crc_ok : 0;
        window->open[attempt->process].so_far.report = attempt->report;
        passed += attempt->report.crc_ok;
    }
    window->try_count = 0;
    return passed;
}

bool dsc_window_put_decoded(dsc_window *window, uint64_t frame, const uint8_t *bits, size_t count)
{
    if (frame >= window->next + window->processes || dsc_window_is_decoded(window, frame))
        return false;
    dsc_open_frame *open = &window->open[dsc_window_process(window, frame)];
    memset(open->bits, 0, window->frame_bits);
    memcpy(open->bits, bits, count);
    open->so_far = (dsc_delivery){.count = count, .attempts = 1, .report = {.crc_ok = true}};
    if (window->begun <= frame)
        window->begun = frame + 1;
    return true;
}

static void guess_from_side(uint8_t *bits, size_t count, const dsc_reception *side)
{
    for (size_t i = 0; i < count; i++) {
        if (i < side->side_count && side->side_soft)
            bits[i] = side->side_soft[i] > 0;
        else
            bits[i] = i < side->side_count && side->side_bits ? side->side_bits[i] & 1 : 0;
    }
}

dsc_delivery dsc_window_deliver(dsc_window *window, const dsc_reception *side)
{
    const size_t process = dsc_window_process(window, window->next);
    dsc_open_frame *frame = &window->open[process];
    dsc_delivery delivery = frame->so_far;
    delivery.frame = window->next++;
    delivery.bits = frame->bits;
    if (delivery.attempts == 0) {
        delivery.count = window->frame_bits;
        delivery.report = (dsc_report){.crossover = NAN, .noise_power = NAN, .snr_db = NAN};
        guess_from_side(frame->bits, delivery.count, side);
    }
    *frame = (dsc_open_frame){.bits = frame->bits};
    window->receiving->forget(window->state, process);
    forget_other_scheme(window, process);
    return delivery;
}
