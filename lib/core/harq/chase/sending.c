/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sender under Chase combining: it repeats a frame, or a quarter of it, in any mode. */
#include <gnuradio/dsc/core/encoder.h>

#include "base/fail.h"
#include "harq/chase/mode_set.h"
#include "harq/scheme.h"

typedef struct {
    dsc_mode_set modes;
    dsc_encoder *encoder[DSC_LINK_MODES];
    uint8_t *labels;
    dsc_complex *symbols;
} sending;

static dsc_status init(void *state, const dsc_code_choice *codes, dsc_pool *pool)
{
    sending *self = state;
    DSC_TRY(dsc_mode_set_init(&self->modes, codes));
    for (dsc_link_mode mode = 1; mode < self->modes.count; mode++)
        DSC_TRY(dsc_encoder_create(self->modes.code[mode], &self->encoder[mode]));
    self->labels = DSC_TAKE(pool, uint8_t, dsc_code_frame_labels(self->modes.code[1]));
    self->symbols = DSC_TAKE(pool, dsc_complex, dsc_most_symbols(&self->modes));
    return DSC_OK;
}

static void release(void *state)
{
    const sending *self = state;
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++)
        dsc_encoder_destroy(self->encoder[mode]);
    dsc_mode_set_release(&self->modes);
}

static dsc_status measure(const void *state, dsc_rv *rv)
{
    return dsc_measure_attempt(&((const sending *)state)->modes, rv);
}

static const dsc_complex *encode(void *state, const dsc_rv *rv, const uint8_t *bits)
{
    const sending *self = state;
    const dsc_link_mode mode = rv->form.attempt.mode;
    dsc_encoder_encode(self->encoder[mode], bits, rv->bits, self->labels);
    dsc_code_map(self->modes.code[mode], self->labels, rv->symbols, self->symbols);
    return self->symbols;
}

const dsc_sending dsc_chase_sending = {sizeof(sending), init, release, measure, encode};
