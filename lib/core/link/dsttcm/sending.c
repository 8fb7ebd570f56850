/* DSTTCM repeats a frame, or a quarter of it, in the mode that is asked for. */
#include <gnuradio/dsc/core/encoder.h>

#include "base/fail.h"
#include "link/dsttcm/selector.h"
#include "link/link_scheme.h"

typedef struct {
    dsc_mode_set modes;
    dsc_encoder *encoder[DSC_LINK_MODES];
    uint8_t *labels;
    dsc_complex *symbols;
} sending;

static dsc_status init(void *state, long frame_bits, dsc_pool *pool)
{
    sending *self = state;
    DSC_TRY(dsc_mode_set_init(&self->modes, frame_bits));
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

static dsc_order first_order(const void *state)
{
    (void)state;
    return (dsc_order){.mode = DSC_TOP_MODE};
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

static size_t encode(void *state, dsc_order order, dsc_held_frame *frame, dsc_header *header,
                     const dsc_complex **symbols)
{
    const sending *self = state;
    const bool as_requested = frame->request != 0 && !order.forced;
    header->mode = as_requested ? frame->request % DSC_PARTIAL_MODE : order.mode;
    header->partial = as_requested && frame->request > DSC_PARTIAL_MODE;

    const dsc_code *code = self->modes.code[header->mode];
    dsc_encoder_encode(self->encoder[header->mode], frame->bits, frame->count, self->labels);
    dsc_code_map(code, self->labels, dsc_code_frame_symbols(code), self->symbols);
    *symbols = self->symbols;
    return dsc_header_symbols(&self->modes, header);
}

const dsc_sending dsc_dsttcm_sending = {sizeof(sending), init, release, first_order, check, encode};
