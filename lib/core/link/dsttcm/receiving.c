/* DSTTCM's attempts go to the combiner, and its reports to the selector. */
#include "base/fail.h"
#include "link/dsttcm/selector.h"
#include "link/link_scheme.h"

typedef struct {
    dsc_mode_set modes;
    dsc_combiner combiner;
    dsc_selector *selector;
    dsc_attempts attempts[DSC_MAX_WINDOW];
} receiving;

static dsc_status init(void *state, const dsc_receiver_settings *settings, dsc_pool *pool)
{
    receiving *self = state;
    if (settings->modulation)
        return DSC_FAIL(DSC_INVALID, "modulation goes with the incremental scheme");
    self->selector = settings->selector;
    DSC_TRY(dsc_mode_set_init(&self->modes, settings->frame_bits));
    for (size_t i = 0; i < dsc_link_window((size_t)settings->frame_bits); i++)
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

static dsc_status count_symbols(const void *state, const dsc_header *header, size_t *symbols)
{
    *symbols = dsc_header_symbols(&((const receiving *)state)->modes, header);
    return DSC_OK;
}

static dsc_report decode(void *state, size_t place, const dsc_header *header,
                         const dsc_reception *reception, uint8_t *bits)
{
    receiving *self = state;
    dsc_attempts *attempts = &self->attempts[place];
    dsc_outcome outcome = {header->mode, attempts->count > 0, header->lag, {0}};
    outcome.report = dsc_combiner_decode(&self->combiner, attempts, header, reception, bits);
    if (!header->partial) /* too short to measure the channel well */
        dsc_selector_observe(self->selector, &outcome);
    return outcome.report;
}

static void hear_probe(void *state, const dsc_header *header, const dsc_report *report)
{
    dsc_selector_observe(((receiving *)state)->selector,
                         &(dsc_outcome){.lag = header->lag, .report = *report});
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
    sizeof(receiving), init,    release, most_symbols, count_symbols, decode,
    hear_probe,        request, order,   forget};
