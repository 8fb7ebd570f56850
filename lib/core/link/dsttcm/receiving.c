/* DSTTCM's attempts go to the combiner, and its reports to the selector. */
#include "base/fail.h"
#include "link/dsttcm/selector.h"
#include "link/link_scheme.h"

typedef struct {
    dsc_mode_set modes;
    dsc_combiner combiner;
    dsc_selector *selector;
    dsc_attempts *attempts; /* for each place */
    uint64_t steady_frames;
} receiving;

static dsc_status init(void *state, const dsc_receiving_settings *settings, dsc_pool *pool)
{
    receiving *self = state;
    if (settings->common.modulation)
        return DSC_FAIL(DSC_INVALID, "modulation goes with the incremental scheme");
    self->selector = settings->common.selector;
    DSC_TRY(dsc_mode_set_init(&self->modes, settings->common.frame_bits, &settings->generators));
    self->attempts = DSC_TAKE(pool, dsc_attempts, settings->places);
    for (size_t i = 0; self->attempts && i < settings->places; i++)
        dsc_attempts_allocate(&self->attempts[i], &self->modes, pool);
    return dsc_combiner_init(&self->combiner, &self->modes, pool);
}

static void release(void *state)
{
    const receiving *self = state;
    dsc_combiner_release(&self->combiner);
    dsc_mode_set_release(&self->modes);
}

static size_t most_symbols(const void *state)
{
    return dsc_most_symbols(&((const receiving *)state)->modes);
}

static dsc_report decode(void *state, size_t place, const dsc_piece *piece,
                         const dsc_reception *reception, uint8_t *bits)
{
    receiving *self = state;
    const dsc_attempt attempt = piece->form.attempt;
    dsc_attempts *attempts = &self->attempts[place];
    dsc_outcome outcome = {attempt.mode, attempts->count > 0, attempt.lag, {0}};
    outcome.report = dsc_combiner_decode(&self->combiner, attempts, attempt, reception, bits);
    if (!attempt.partial) /* too short to measure the channel well */
        dsc_selector_observe(self->selector, &outcome);
    self->steady_frames += outcome.report.crc_ok;
    return outcome.report;
}

static void hear_probe(void *state, size_t symbols, unsigned lag, const dsc_report *report)
{
    (void)symbols;
    dsc_selector_observe(((receiving *)state)->selector,
                         &(dsc_outcome){.lag = lag, .report = *report});
}

static bool plan(const void *state, size_t place, const dsc_want *want, dsc_piece *piece)
{
    const receiving *self = state;
    const dsc_attempts *attempts = &self->attempts[place];
    const int request = attempts->count > 0 ? dsc_selector_retry(self->selector, attempts)
                                            : dsc_selector_choice(self->selector);
    /* A connection has no silent mode: where the selector would wait, it combines attempts. */
    piece->form.attempt =
        dsc_attempt_requested(request == DSC_SILENT ? dsc_link_mode_of(1, false) : request);
    piece->form.attempt.lag = want->lag;
    piece->symbols = dsc_attempt_symbols(&self->modes, piece->form.attempt);
    return true;
}

/* Attempts in any modes combine, so a frame that was misjudged costs little. */
static uint64_t steady_frames(const void *state)
{
    return ((const receiving *)state)->steady_frames;
}

static dsc_status read_header(const void *state, const dsc_header *header, dsc_piece *piece)
{
    piece->form.attempt = (dsc_attempt){header->mode, header->partial, header->lag};
    piece->symbols = dsc_attempt_symbols(&((const receiving *)state)->modes, piece->form.attempt);
    return DSC_OK;
}

static uint8_t request(const void *state, size_t place)
{
    const receiving *self = state;
    return (uint8_t)dsc_selector_retry(self->selector, &self->attempts[place]);
}

static dsc_order order(const void *state, const dsc_reception *side)
{
    (void)side;
    return (dsc_order){.mode = dsc_selector_choice(((const receiving *)state)->selector)};
}

static void forget(void *state, size_t place)
{
    dsc_attempts *attempts = &((receiving *)state)->attempts[place];
    attempts->count = 0;
    attempts->failures = 0;
}

const dsc_receiving dsc_dsttcm_receiving = {
    .size = sizeof(receiving),
    .init = init,
    .release = release,
    .most_symbols = most_symbols,
    .decode = decode,
    .hear_probe = hear_probe,
    .forget = forget,
    .plan = plan,
    .steady_frames = steady_frames,
    .read_header = read_header,
    .request = request,
    .order = order,
};
