/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/utcm/utcm.h"

#include <gnuradio/dsc/core/utcm.h>

#include "base/fail.h"

#include <stdio.h>

#define PAPER_INNER_PASSES 15
#define PAPER_OUTER_PASSES 5
#define USUAL_PASSES 40

static const dsc_scheme scheme = {
    .name = "utcm",
    .encode = dsc_utcm_encode,
    .create_decoder = dsc_utcm_create_decoder,
    .read_side = dsc_utcm_read_side,
    .start_frame = dsc_utcm_start_frame,
    .iterate = dsc_utcm_iterate,
    .posterior_means = dsc_utcm_posterior_means,
    .soft_symbols = dsc_utcm_soft_symbols,
    .components = dsc_utcm_components,
    .run_component = dsc_utcm_run_component,
};

/* The paper's Table I: a smaller code once the mean of the two correlations reaches a threshold. */
static const struct {
    double threshold;
    int weak[1 + DSC_MAX_DATA_BITS], strong[1 + DSC_MAX_DATA_BITS];
} generators_by_bits[DSC_MAX_DATA_BITS] = {
    {0.6, {07, 04}, {03, 02}},
    {0.3, {013, 02, 04}, {07, 02, 04}},
    {0.2, {027, 02, 04, 010}, {011, 02, 04, 010}},
    {0, {037, 02, 04, 010, 020}, {037, 02, 04, 010, 020}},
};

dsc_utcm_settings dsc_utcm_defaults(void)
{
    return (dsc_utcm_settings){
        .bits = 2, .frame_bits = 12000, .rho_space = 0.8, .rho_time = 0.8, .gray = true};
}

static dsc_status check(const dsc_utcm_settings *settings)
{
    DSC_TRY(dsc_check_range("bits", settings->bits, 1, DSC_MAX_DATA_BITS));
    DSC_TRY(dsc_check_frame_bits(settings->frame_bits));
    if (settings->frame_bits % settings->bits != 0)
        return DSC_FAIL(DSC_INVALID, "frame_bits must be a multiple of the %d bits in a symbol",
                        settings->bits);
    DSC_TRY(dsc_check_range("rho_space", settings->rho_space, 0, 1));
    return dsc_check_range("rho_time", settings->rho_time, 0, 1);
}

/* The accumulator adds whole labels, modulo their number. Adding bit by bit loses up to 2 dB. */
static void init_machines(dsc_utcm *code, const dsc_trellis *trellis, bool gray)
{
    const unsigned labels = 2U << code->bits;
    code->common.constellation =
        gray ? dsc_gray(code->bits + 1) : dsc_set_partitioned(code->bits + 1);
    code->common.labels = labels;
    code->tcm = (dsc_machine){.states = 1U << trellis->checks.memory,
                              .inputs = labels / 2,
                              .outputs = labels,
                              .known_start = true};
    code->urc =
        (dsc_machine){.states = labels, .inputs = labels, .outputs = labels, .known_start = true};

    for (unsigned state = 0; state < code->tcm.states; state++) {
        for (unsigned data = 0; data < code->tcm.inputs; data++) {
            const dsc_branch to = trellis->leaving[state][data];
            code->tcm.from[state][data] =
                (dsc_transition){.next = to.state, .output = (uint8_t)(2 * data + to.parity)};
        }
    }
    for (unsigned state = 0; state < labels; state++) {
        code->common.point_of_label[state] = state;
        for (unsigned label = 0; label < labels; label++) {
            const uint8_t sum = (uint8_t)((state + label) % labels);
            code->urc.from[state][label] = (dsc_transition){.next = sum, .output = sum};
        }
    }
}

static dsc_status init(dsc_code *common, const void *given)
{
    const dsc_utcm_settings *settings = given;
    dsc_utcm *code = (dsc_utcm *)common;
    DSC_TRY(check(settings));
    code->bits = (unsigned)settings->bits;
    code->rho_time = settings->rho_time;

    const bool strong = (settings->rho_space + settings->rho_time) / 2 >=
                        generators_by_bits[code->bits - 1].threshold - 1e-9;
    const int *usual = strong ? generators_by_bits[code->bits - 1].strong
                              : generators_by_bits[code->bits - 1].weak;
    dsc_trellis trellis;
    DSC_TRY(dsc_trellis_init_or(&trellis, settings->generators, settings->generator_count, usual,
                                code->bits));
    init_machines(code, &trellis, settings->gray);

    const bool nested = settings->paper_schedule && settings->rho_time > 0;
    code->inner_passes = nested ? PAPER_INNER_PASSES : 1;
    common->usual_iterations = nested                     ? PAPER_OUTER_PASSES
                               : settings->paper_schedule ? PAPER_INNER_PASSES
                                                          : USUAL_PASSES;
    common->mode = settings->bits;
    (void)snprintf(common->name, sizeof common->name, "URC-TCM %s, %s %s",
                   settings->rho_time > 0 ? "spatio-temporal" : "spatial",
                   settings->gray ? "Gray" : "natural", common->constellation.name);

    const size_t frame_bits = (size_t)settings->frame_bits;
    const size_t rows = 2 * dsc_divide_up(dsc_slots_needed(frame_bits), 2 * (size_t)code->bits);
    DSC_TRY(dsc_code_init_frame(common, frame_bits, rows * code->bits, rows, false));
    return dsc_interleaver_init(&code->interleaver, rows, &common->pool);
}

dsc_status dsc_utcm_create(const dsc_utcm_settings *settings, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_utcm), init, settings, code);
}
