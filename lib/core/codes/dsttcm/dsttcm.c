#include "codes/dsttcm/dsttcm.h"

#include <gnuradio/dsc/core/dsttcm.h>

#include "base/fail.h"

static const dsc_scheme scheme = {
    .encode = dsc_ttcm_encode,
    .create_decoder = dsc_ttcm_create_decoder,
    .start_frame = dsc_ttcm_start_frame,
    .iterate = dsc_ttcm_iterate,
    .posterior_means = dsc_ttcm_posterior_means,
    .soft_symbols = dsc_ttcm_soft_symbols,
};

dsc_dsttcm_settings dsc_dsttcm_defaults(void)
{
    return (dsc_dsttcm_settings){.mode = 1, .frame_bits = 12000, .punctured = true};
}

static dsc_status init_trellis(dsc_trellis *trellis, const dsc_dsttcm_settings *settings)
{
    const unsigned mode = (unsigned)settings->mode;
    if (settings->generator_count == 0)
        return dsc_trellis_init(trellis, (const int *)dsc_usual_checks[mode - 1].h, mode);
    if (settings->generator_count != mode + 1 || !settings->generators)
        return DSC_FAIL(DSC_INVALID, "generators: mode %u needs %u of them (h0 to h%u), not %zu",
                        mode, mode + 1, mode, settings->generators ? settings->generator_count : 0);
    return dsc_trellis_init(trellis, settings->generators, mode);
}

static dsc_status init_frame(dsc_dsttcm *code, size_t frame_bits, unsigned mode)
{
    const size_t rows = 2 * dsc_divide_up(dsc_slots_needed(frame_bits), 2 * (size_t)mode);
    code->slot_interleaver = DSC_TAKE(&code->common.pool, dsc_origin, rows * mode);
    DSC_TRY(dsc_code_init_frame(&code->common, frame_bits, rows * mode, rows));
    DSC_TRY(dsc_interleaver_init(&code->interleaver, rows, &code->common.pool));
    dsc_trellis_encoder_init(&code->encoder, &code->trellis, rows);

    for (uint32_t slot = 0; slot < rows * mode; slot++) {
        const dsc_origin origin = code->interleaver.forward[slot / mode];
        code->slot_interleaver[slot] = (dsc_origin){origin.row * mode + slot % mode, origin.turn};
    }
    return DSC_OK;
}

static dsc_status init(dsc_dsttcm *code, const dsc_dsttcm_settings *settings)
{
    DSC_TRY(dsc_check_range("mode", settings->mode, 1, DSC_MAX_DATA_BITS));
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    DSC_TRY(init_trellis(&code->trellis, settings));
    DSC_TRY(dsc_dsttcm_init_mapping(code, settings->punctured));
    return init_frame(code, (size_t)settings->frame_bits, (unsigned)settings->mode);
}

dsc_status dsc_dsttcm_create(const dsc_dsttcm_settings *settings, dsc_code **code)
{
    dsc_pool pool = {0};
    dsc_dsttcm *made = DSC_TAKE(&pool, dsc_dsttcm, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->common = (dsc_code){.pool = pool,
                              .scheme = &scheme,
                              .mode = settings->mode,
                              .punctured = settings->punctured,
                              .usual_iterations = 8};

    const dsc_status status = init(made, settings);
    if (status == DSC_OK)
        *code = &made->common;
    else
        dsc_code_destroy(&made->common);
    return status;
}
