/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver under Chase combining. It gives each attempt to the combiner, and the result to the
 * selector, which chooses the next mode. */
#include "base/fail.h"
#include "harq/scheme.h"
#include "harq/selector/selector.h"

typedef struct {
    dsc_mode_set modes;
    dsc_combiner *combiners; /* for each worker */
    size_t workers;
    bool *is_repeat; /* by HARQ process: its latest attempt was a retransmission */
    dsc_selector *selector;
    dsc_link_mode forced;     /* the only mode to use, or DSC_SILENT to let the selector choose */
    dsc_attempts *attempts;   /* by HARQ process */
    double counted_crossover; /* counted on the latest frame that passed its CRC */
} receiving;

static dsc_status init(void *state, const dsc_receiving_settings *settings, dsc_pool *pool)
{
    receiving *self = state;
    const dsc_fixed_rate *fixed = &settings->fixed;
    if (settings->common.modulation || fixed->frame_symbols > 0 || fixed->hint > 0)
        return DSC_FAIL(DSC_INVALID,
                        "modulation, frame_symbols and hint go with a rate-compatible code");
    DSC_TRY(dsc_mode_set_init(&self->modes, &settings->codes));
    const bool has_one_mode = self->modes.count == 2;
    if (has_one_mode && (fixed->mode > 1 || fixed->unpunctured))
        return DSC_FAIL(DSC_INVALID, "this scheme has only one mode");
    self->forced = has_one_mode ? 1 : dsc_link_mode_of(fixed->mode, !fixed->unpunctured);
    self->selector = settings->common.selector;
    self->attempts = DSC_TAKE(pool, dsc_attempts, settings->processes);
    for (size_t i = 0; self->attempts && i < settings->processes; i++)
        dsc_attempts_allocate(&self->attempts[i], &self->modes, pool);
    self->is_repeat = DSC_TAKE(pool, bool, settings->processes);
    self->combiners = DSC_TAKE(pool, dsc_combiner, settings->workers);
    DSC_TRY(dsc_pool_status(pool));
    self->workers = settings->workers;
    for (size_t i = 0; i < self->workers; i++)
        DSC_TRY(dsc_combiner_init(&self->combiners[i], &self->modes, settings->common.fixed_point,
                                  pool));
    return DSC_OK;
}

static void release(void *state)
{
    const receiving *self = state;
    for (size_t i = 0; i < self->workers; i++)
        dsc_combiner_release(&self->combiners[i]);
    dsc_mode_set_release(&self->modes);
}

static dsc_status measure(const void *state, dsc_rv *rv)
{
    return dsc_measure_attempt(&((const receiving *)state)->modes, rv);
}

static void combine(void *state, dsc_try *attempt)
{
    const receiving *self = state;
    self->is_repeat[attempt->process] = self->attempts[attempt->process].count > 0;
}

static void decode(const void *state, size_t worker, dsc_try *attempt)
{
    const receiving *self = state;
    dsc_combiner_set_early_abort(&self->combiners[worker], attempt->can_get_more);
    const unsigned long float_mode = dsc_flush_denormals();
    attempt->report = dsc_combiner_decode(
        &self->combiners[worker], &self->attempts[attempt->process], attempt->rv.form.attempt,
        &attempt->reception, self->counted_crossover, attempt->bits);
    dsc_restore_float_mode(float_mode);
}

/* Attempts in any modes combine, so a frame whose entropy was misjudged costs little. */
static bool learn(void *state, const dsc_try *attempt)
{
    receiving *self = state;
    const dsc_attempt form = attempt->rv.form.attempt;
    const dsc_outcome outcome = {form.mode, self->is_repeat[attempt->process], form.lag,
                                 attempt->report};
    if (outcome.report.crc_ok)
        self->counted_crossover = outcome.report.crossover;
    if (!form.partial) /* too short to measure the channel well */
        dsc_selector_observe(self->selector, &outcome);
    return true;
}

static void observe_probe(void *state, size_t symbols, unsigned lag, const dsc_report *report)
{
    (void)symbols;
    dsc_selector_observe(((receiving *)state)->selector,
                         &(dsc_outcome){.lag = lag, .report = *report});
}

static bool plan(const void *state, size_t process, const dsc_rv_constraints *constraints,
                 dsc_rv *rv)
{
    const receiving *self = state;
    const dsc_attempts *attempts = &self->attempts[process];
    const dsc_link_mode forced =
        constraints->forcing.mode != DSC_SILENT ? constraints->forcing.mode : self->forced;
    const int request = forced != DSC_SILENT ? forced
                        : !constraints->is_new && attempts->count > 0
                            ? dsc_selector_retry(self->selector, attempts)
                            : dsc_selector_choice(self->selector);
    if (request == DSC_SILENT && constraints->may_pause)
        return false;
    /* A link that cannot pause sends its most robust mode, and combines the attempts. */
    const dsc_link_mode surest = dsc_link_mode_of(1, !dsc_selector_has_unpunctured(self->selector));
    rv->form.attempt = dsc_attempt_requested(request == DSC_SILENT ? surest : request);
    rv->form.attempt.lag = constraints->lag;
    return true;
}

static void forget(void *state, size_t process)
{
    dsc_attempts *attempts = &((receiving *)state)->attempts[process];
    attempts->count = 0;
    attempts->failures = 0;
}

const dsc_receiving dsc_chase_receiving = {
    .size = sizeof(receiving),
    .init = init,
    .release = release,
    .measure = measure,
    .plan = plan,
    .combine = combine,
    .decode = decode,
    .learn = learn,
    .observe_probe = observe_probe,
    .forget = forget,
};
