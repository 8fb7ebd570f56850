/* SPDX-License-Identifier: GPL-3.0-or-later */
/* DSTTCM repeats a frame, or a quarter of it, in the mode that is asked for. */
#include <gnuradio/dsc/core/encoder.h>

#include "base/fail.h"
#include "harq/link_scheme.h"
#include "harq/selector/selector.h"

typedef struct {
    dsc_mode_set modes;
    dsc_encoder *encoder[DSC_LINK_MODES];
    uint8_t *labels;
    dsc_complex *symbols;
} sending;

static dsc_status init(void *state, dsc_frame_lengths lengths, const dsc_generators *generators,
                       dsc_pool *pool)
{
    sending *self = state;
    DSC_TRY(dsc_mode_set_init(&self->modes, lengths.longest, generators));
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++)
        DSC_TRY(dsc_encoder_create(self->modes.code[mode], &self->encoder[mode]));
    self->labels = DSC_TAKE(pool, uint8_t, dsc_most_symbols(&self->modes));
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

static dsc_status measure(const void *state, dsc_piece *piece)
{
    DSC_TRY(dsc_check_range("mode", piece->form.attempt.mode, 1, DSC_LINK_MODES - 1));
    piece->symbols = dsc_attempt_symbols(&((const sending *)state)->modes, piece->form.attempt);
    return DSC_OK;
}

static const dsc_complex *encode(void *state, const dsc_piece *piece, const uint8_t *bits)
{
    const sending *self = state;
    const dsc_link_mode mode = piece->form.attempt.mode;
    dsc_encoder_encode(self->encoder[mode], bits, piece->bits, self->labels);
    dsc_code_map(self->modes.code[mode], self->labels, piece->symbols, self->symbols);
    return self->symbols;
}

static dsc_status check(const dsc_feedback *feedback)
{
    for (size_t i = 0; i < DSC_MAX_WINDOW; i++) {
        const unsigned request = feedback->requests[i];
        const bool is_partial =
            request > DSC_PARTIAL_MODE && request < DSC_PARTIAL_MODE + DSC_LINK_MODES;
        if (request >= DSC_LINK_MODES && request != DSC_FRAME_RECEIVED && !is_partial)
            return DSC_FAIL(DSC_INVALID, "it asks for the unknown mode %u", request);
    }
    return DSC_OK;
}

static void choose(void *state, dsc_order order, const dsc_held_frame *frame, dsc_piece *piece,
                   dsc_header *header)
{
    (void)state;
    const bool as_requested = frame->request != 0 && !order.forced;
    piece->form.attempt = dsc_attempt_requested(as_requested ? frame->request : order.mode);
    header->mode = piece->form.attempt.mode;
    header->partial = piece->form.attempt.partial;
}

const dsc_sending dsc_dsttcm_sending = {
    .size = sizeof(sending),
    .init = init,
    .release = release,
    .measure = measure,
    .encode = encode,
    .first_order = {.mode = DSC_TOP_MODE},
    .check = check,
    .choose = choose,
};
