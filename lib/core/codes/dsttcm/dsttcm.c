/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/dsttcm/dsttcm.h"

#include <gnuradio/dsc/core/dsttcm.h>

#include "base/fail.h"

/* With two rows the interleaver is a mere shift, and some punctured bits cannot be told apart. */
#define FEWEST_ROWS 4

static const dsc_scheme scheme = {
    .name = "dsttcm",
    .encode = dsc_ttcm_encode,
    .create_decoder = dsc_ttcm_create_decoder,
    .read_side = dsc_ttcm_read_side,
    .suits_fixed_point = dsc_ttcm_suits_fixed_point,
    .start_frame = dsc_ttcm_start_frame,
    .iterate = dsc_ttcm_iterate,
    .posterior_means = dsc_ttcm_posterior_means,
    .soft_symbols = dsc_ttcm_soft_symbols,
    .components = dsc_ttcm_components,
    .run_component = dsc_ttcm_run_component,
    /* With less, the link takes up to 3% more airtime at low crossovers and with short frames. */
    .nearly_solved = {0.1, 200},
    .overtime_share = 0.1,
};

dsc_dsttcm_settings dsc_dsttcm_defaults(void)
{
    return (dsc_dsttcm_settings){.mode = 1, .frame_bits = 12000, .punctured = true};
}

static dsc_status init_frame(dsc_dsttcm *code, size_t frame_bits, unsigned mode)
{
    const size_t needed = 2 * dsc_divide_up(dsc_slots_needed(frame_bits), 2 * (size_t)mode);
    const size_t rows = needed > FEWEST_ROWS ? needed : FEWEST_ROWS;
    code->slot_interleaver = DSC_TAKE(&code->common.pool, dsc_origin, rows * mode);
    DSC_TRY(dsc_code_init_frame(&code->common, frame_bits, rows * mode, rows, true));
    DSC_TRY(dsc_interleaver_init(&code->interleaver, rows, &code->common.pool));
    dsc_trellis_encoder_init(&code->encoder, &code->trellis, rows);

    for (uint32_t slot = 0; slot < rows * mode; slot++) {
        const dsc_origin origin = code->interleaver.forward[slot / mode];
        code->slot_interleaver[slot] = (dsc_origin){origin.row * mode + slot % mode, origin.turn};
    }
    return DSC_OK;
}

static dsc_status init(dsc_code *common, const void *given)
{
    const dsc_dsttcm_settings *settings = given;
    dsc_dsttcm *code = (dsc_dsttcm *)common;
    DSC_TRY(dsc_check_range("mode", settings->mode, 1, DSC_MAX_DATA_BITS));
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    const unsigned mode = (unsigned)settings->mode;
    common->mode = settings->mode;
    common->punctured = settings->punctured;
    common->usual_iterations = 8;
    DSC_TRY(dsc_trellis_init_or(&code->trellis, settings->generators, settings->generator_count,
                                (const int *)dsc_usual_checks[mode - 1].h, mode));
    DSC_TRY(dsc_dsttcm_init_mapping(code, settings->punctured));
    return init_frame(code, (size_t)settings->frame_bits, mode);
}

dsc_status dsc_dsttcm_create(const dsc_dsttcm_settings *settings, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_dsttcm), init, settings, code);
}
