/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/dsttcm/dsttcm.h"

#include "base/fail.h"
#include "channel/entropy.h"

#include <stdio.h>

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

/* A deeper puncturing converges more slowly. Twelve iterations gain 2.5% on eight. */
#define RATE_COMPATIBLE_ITERATIONS 12
/* For a code with no hint: the usual capacity of a coded bit, on BPSK or QPSK and on more points,
 * and the share of it that a frame's entropy can have. */
#define SPARSE_CAPACITY 0.5
#define DENSE_CAPACITY 0.7
#define USUAL_EFFICIENCY 0.8

static const dsc_scheme rate_compatible_scheme = {
    .name = "dsttcm",
    .encode = dsc_ttcm_encode_stretch,
    .create_decoder = dsc_ttcm_create_decoder,
    .read_side = dsc_ttcm_read_side,
    .use_soft_buffer = dsc_ttcm_use_soft_buffer,
    .suits_fixed_point = dsc_ttcm_suits_fixed_point,
    .start_frame = dsc_ttcm_start_frame,
    .iterate = dsc_ttcm_iterate,
    .posterior_means = dsc_ttcm_posterior_means,
    .components = dsc_ttcm_components,
    .run_component = dsc_ttcm_run_component,
    .nearly_solved = {0.1, 200},
    .overtime_share = 0.1,
};

dsc_dsttcm_settings dsc_dsttcm_defaults(void)
{
    return (dsc_dsttcm_settings){.mode = 1, .frame_bits = 12000, .punctured = true};
}

static size_t rows_for(long frame_bits, size_t data_bits)
{
    const size_t needed = 2 * dsc_divide_up(dsc_slots_needed((size_t)frame_bits), 2 * data_bits);
    return needed > FEWEST_ROWS ? needed : FEWEST_ROWS;
}

static dsc_status init_interleaver(dsc_dsttcm *code, size_t rows, unsigned data_bits)
{
    code->slot_interleaver = DSC_TAKE(&code->common.pool, dsc_origin, rows * data_bits);
    DSC_TRY(dsc_interleaver_init(&code->interleaver, rows, &code->common.pool));
    for (uint32_t slot = 0; slot < rows * data_bits; slot++) {
        const dsc_origin origin = code->interleaver.forward[slot / data_bits];
        code->slot_interleaver[slot] =
            (dsc_origin){origin.row * data_bits + slot % data_bits, origin.turn};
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
    const size_t rows = rows_for(settings->frame_bits, mode);
    dsc_trellis_encoder_init(&code->encoder, &code->trellis, rows);
    DSC_TRY(dsc_code_init_frame(common, (size_t)settings->frame_bits, rows * mode, rows, true));
    return init_interleaver(code, rows, mode);
}

static const int *generators_of(unsigned design)
{
    return (const int *)dsc_binary_checks[(design - DSC_FIRST_DSTTCM_DESIGN) / DSC_SYSTEMATIC_STEPS]
        .h;
}

static unsigned systematic_tenths_of(unsigned design)
{
    return (design - DSC_FIRST_DSTTCM_DESIGN) % DSC_SYSTEMATIC_STEPS;
}

static dsc_status init_patterns(dsc_dsttcm *code, long frame_bits, long frame_symbols,
                                const char *modulation, size_t count)
{
    dsc_code *common = &code->common;
    const size_t rows = rows_for(frame_bits, 1);
    DSC_TRY(dsc_code_init_bicm(common, frame_bits, rows, frame_symbols, modulation));
    common->usual_iterations = RATE_COMPATIBLE_ITERATIONS;
    code->patterns = DSC_TAKE(&common->pool, dsc_nested_pattern, count);
    for (size_t i = 0; code->patterns && i < count; i++)
        dsc_pattern_allocate(&code->patterns[i], rows, &common->pool);
    return init_interleaver(code, rows, 1);
}

static unsigned design_for(const dsc_code *code, double crossover)
{
    const double coded_bits =
        (double)dsc_code_frame_symbols(code) * code->mode / (double)code->frame_bits;
    if (crossover > 0) {
        const double entropy = dsc_binary_entropy(crossover);
        return dsc_look_up_design(&dsc_dsttcm_chart, entropy,
                                  entropy / USUAL_EFFICIENCY / coded_bits)
            .design;
    }
    const double capacity = code->mode > 2 ? DENSE_CAPACITY : SPARSE_CAPACITY;
    return dsc_look_up_design(&dsc_dsttcm_chart, USUAL_EFFICIENCY * capacity * coded_bits, capacity)
        .design;
}

typedef struct {
    const dsc_dsttcm_settings *settings;
    const unsigned *systematic_tenths; /* or NULL for the design's */
} recipe;

static dsc_status init_rate_compatible(dsc_code *common, const void *given)
{
    const dsc_dsttcm_settings *settings = ((const recipe *)given)->settings;
    const unsigned *tenths = ((const recipe *)given)->systematic_tenths;
    dsc_dsttcm *code = (dsc_dsttcm *)common;
    DSC_TRY(dsc_check_range("mode", settings->mode, 1, DSC_MAX_DATA_BITS));
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    DSC_TRY(dsc_check_range("crossover", settings->crossover, 0, 0.5));
    const long symbols = settings->frame_symbols != 0
                             ? settings->frame_symbols
                             : (settings->frame_bits + settings->mode - 1) / settings->mode;
    DSC_TRY(init_patterns(code, settings->frame_bits, symbols,
                          settings->modulation ? settings->modulation : "qpsk", 1));
    const unsigned design = design_for(common, settings->crossover);
    common->design = (int)design;
    DSC_TRY(dsc_trellis_init_or(&code->trellis, settings->generators, settings->generator_count,
                                generators_of(design), 1));
    code->patterns->trellis = code->trellis;
    dsc_pattern_build(code->patterns, tenths ? *tenths : systematic_tenths_of(design));
    (void)snprintf(common->name, sizeof common->name, "DSTTCM, %zu %s symbols",
                   dsc_code_frame_symbols(common), common->constellation.name);
    return DSC_OK;
}

dsc_status dsc_dsttcm_create(const dsc_dsttcm_settings *settings, dsc_code **code)
{
    if (settings->frame_symbols == 0 && !settings->modulation)
        return dsc_code_create(&scheme, sizeof(dsc_dsttcm), init, settings, code);
    return dsc_code_create(&rate_compatible_scheme, sizeof(dsc_dsttcm), init_rate_compatible,
                           &(recipe){settings, NULL}, code);
}

dsc_status dsc_dsttcm_create_with(const dsc_dsttcm_settings *settings, unsigned systematic_tenths,
                                  dsc_code **code)
{
    return dsc_code_create(&rate_compatible_scheme, sizeof(dsc_dsttcm), init_rate_compatible,
                           &(recipe){settings, &systematic_tenths}, code);
}

static dsc_status init_for_link(dsc_code *common, const void *given)
{
    const long frame_bits = *(const long *)given;
    dsc_dsttcm *code = (dsc_dsttcm *)common;
    DSC_TRY(dsc_check_frame_bits(frame_bits));
    DSC_TRY(init_patterns(code, frame_bits, 1, "bpsk", (size_t)DSC_DSTTCM_DESIGNS));
    return dsc_trellis_init(&code->trellis,
                            generators_of(DSC_FIRST_DSTTCM_DESIGN + DSC_DSTTCM_DESIGNS - 1), 1);
}

static dsc_status create_for_link(long frame_bits, dsc_code **code)
{
    return dsc_code_create(&rate_compatible_scheme, sizeof(dsc_dsttcm), init_for_link, &frame_bits,
                           code);
}

static dsc_sequence sequence_of(dsc_code *code, unsigned design)
{
    dsc_nested_pattern *pattern = &((dsc_dsttcm *)code)->patterns[design - DSC_FIRST_DSTTCM_DESIGN];
    if (!pattern->is_built) {
        (void)dsc_trellis_init(&pattern->trellis, generators_of(design), 1);
        dsc_pattern_build(pattern, systematic_tenths_of(design));
    }
    return dsc_sequence_of_pattern(pattern);
}

const dsc_rate_compatible dsc_dsttcm_designs = {DSC_FIRST_DSTTCM_DESIGN, DSC_DSTTCM_DESIGNS,
                                                create_for_link, sequence_of,
                                                dsc_ttcm_encode_sequence};
