/* SPDX-License-Identifier: GPL-3.0-or-later */
/* No code at all, as a baseline: the frame and its CRC on a Gray constellation. */
#include "base/fail.h"
#include "channel/correlation.h"
#include "codes/bicm/gray_mapping.h"
#include "codes/maker.h"
#include "codes/scheme.h"

#include <stdio.h>

typedef struct {
    const dsc_code *code;
    dsc_isa isa;
    dsc_decoder_inputs inputs;
    float correlation;
} uncoded_decoder;

typedef struct {
    long frame_bits;
    const char *modulation;
} uncoded_settings;

static void encode(const dsc_code *code, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    (void)scratch;
    dsc_label_stretch(slots, code->layout.slots,
                      (dsc_stretch){0, code->symbol_rows, code->modulation}, labels);
}

static void *create_decoder(const dsc_code *code, dsc_decoder_inputs inputs, dsc_isa isa,
                            dsc_pool *pool)
{
    uncoded_decoder *decoder = DSC_TAKE(pool, uncoded_decoder, 1);
    if (decoder)
        *decoder = (uncoded_decoder){code, isa, inputs, 0};
    return decoder;
}

static void start_frame(void *state, const dsc_decoder_settings *settings)
{
    (void)state;
    (void)settings;
}

static void iterate(void *state, float correlation)
{
    ((uncoded_decoder *)state)->correlation = correlation;
}

static void posterior_means(void *state, dsc_row *means)
{
    const uncoded_decoder *decoder = state;
    const dsc_code *code = decoder->code;
    const unsigned bits = (unsigned)code->mode;
    for (size_t slot = 0; slot < code->layout.slots; slot++) {
        dsc_row lr;
        for (size_t lane = 0; lane < DSC_LANES; lane++)
            lr.lane[lane] = 1;
        const size_t first = slot / bits * dsc_likelihoods_of(&code->constellation);
        dsc_demap_label_bit(code->modulation, decoder->inputs.likelihoods + first, slot % bits, &lr,
                            decoder->isa);
        for (size_t lane = 0; lane < DSC_LANES; lane++)
            means[slot].lane[lane] = (1 - lr.lane[lane]) / (1 + lr.lane[lane]);
    }
    DSC_KERNELS_FOR(dsc_correlation, decoder->isa)
        ->merge(means, decoder->inputs.side, decoder->correlation, code->layout.slots);
}

static const dsc_scheme scheme = {
    .name = "uncoded",
    .encode = encode,
    .create_decoder = create_decoder,
    .start_frame = start_frame,
    .iterate = iterate,
    .posterior_means = posterior_means,
};

static dsc_status init(dsc_code *code, const void *given)
{
    const uncoded_settings *settings = given;
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    DSC_TRY(dsc_code_use_modulation(code, settings->modulation));
    code->usual_iterations = 1;
    (void)snprintf(code->name, sizeof code->name, "Uncoded %s", code->constellation.name);
    const size_t frame_bits = (size_t)settings->frame_bits;
    const size_t rows = dsc_divide_up(dsc_slots_needed(frame_bits), (size_t)code->mode);
    DSC_TRY(dsc_code_init_frame(code, frame_bits, rows * (size_t)code->mode, rows, true));
    dsc_code_send_in_order(code);
    return DSC_OK;
}

static dsc_status create(long frame_bits, const dsc_option *options, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_code), init,
                           &(uncoded_settings){frame_bits, options[0].text}, code);
}

const dsc_code_maker dsc_uncoded_maker = {create, 0.5, {{"modulation", "bpsk", 0}}};
