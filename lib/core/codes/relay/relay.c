/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/relay/relay.h"

#include <gnuradio/dsc/core/relay.h>

#include "base/fail.h"

#include <stdio.h>

#define USUAL_ITERATIONS 100

static void encode(const dsc_code *common, const dsc_word *slots, void *scratch, uint8_t *labels)
{
    const dsc_relay_code *code = (const dsc_relay_code *)common;
    const size_t steps = common->layout.slots;
    uint8_t *coded = labels;
    unsigned state = 0;
    for (size_t i = 0; i < steps * DSC_LANES; i++) {
        const size_t bit = code->at_relay ? i % steps * DSC_LANES + i / steps : i;
        const dsc_transition branch =
            code->super_trellis.from[state][slots[bit / DSC_LANES] >> bit % DSC_LANES & 1];
        const size_t at = 2 * (i % steps) * DSC_LANES + i / steps;
        coded[at] = branch.output / 2;
        coded[at + DSC_LANES] = branch.output % 2;
        state = branch.next;
    }
    uint8_t *sent = scratch;
    for (size_t i = 0; i < common->symbol_rows * DSC_LANES; i++) {
        const dsc_origin origin = code->interleaver.forward[i / DSC_LANES];
        sent[i] = coded[origin.row * DSC_LANES + (i + origin.turn) % DSC_LANES];
    }
    dsc_accumulate(sent, common->symbol_rows, code->doping);
    dsc_code_place_rows(common, sent, labels);
}

static const dsc_scheme scheme = {
    .name = "relay",
    .encode = encode,
    .create_decoder = dsc_relay_create_decoder,
    .start_frame = dsc_relay_start_frame,
    .iterate = dsc_relay_iterate,
    .posterior_means = dsc_relay_posterior_means,
    .components = dsc_relay_components,
    .run_component = dsc_relay_run_component,
};

/* Generators (3, 2) in octal: the parity is the running sum of the source bits. */
static void init_super_trellis(dsc_relay_code *code, const dsc_relay_settings *settings)
{
    dsc_machine *machine = &code->super_trellis;
    *machine = (dsc_machine){
        .states = code->has_memory ? 4 : 2, .inputs = 2, .outputs = 4, .known_start = true};
    for (unsigned state = 0; state < machine->states; state++) {
        const unsigned previous = state / 2;
        const double stay = previous ? settings->stay_1 : settings->stay_0;
        for (unsigned bit = 0; bit < 2; bit++) {
            const unsigned sum = (state ^ bit) & 1;
            machine->from[state][bit] = (dsc_transition){
                .next = (uint8_t)(sum + (code->has_memory ? 2 * bit : 0)),
                .output = (uint8_t)(2 * bit + sum),
                .bias = (float)(0.9998 * (bit == previous ? 2 * stay - 1 : 1 - 2 * stay))};
        }
    }
}

static dsc_status init(dsc_code *common, const void *given)
{
    const dsc_relay_settings *settings = given;
    dsc_relay_code *code = (dsc_relay_code *)common;
    DSC_TRY(dsc_check_range("frame_bits", (double)settings->frame_bits, DSC_MIN_FRAME_BITS,
                            DSC_MAX_FRAME_BITS / 2.0));
    DSC_TRY(dsc_check_range("doping", settings->doping, 1, 1000));
    DSC_TRY(dsc_check_range("stay_0", settings->stay_0, 0, 1));
    DSC_TRY(dsc_check_range("stay_1", settings->stay_1, 0, 1));
    code->doping = (unsigned)settings->doping;
    code->at_relay = settings->at_relay;
    code->has_memory = !settings->at_relay && (settings->stay_0 != 0.5 || settings->stay_1 != 0.5);
    init_super_trellis(code, settings);
    dsc_code_use_bpsk(common);
    common->usual_iterations = USUAL_ITERATIONS;
    (void)snprintf(common->name, sizeof common->name, "RSC and accumulator at the %s, doping %u",
                   settings->at_relay ? "relay" : "source", code->doping);

    const size_t slots = dsc_slots_needed((size_t)settings->frame_bits);
    DSC_TRY(dsc_code_init_frame(common, (size_t)settings->frame_bits, slots, 2 * slots,
                                settings->at_relay));
    return dsc_interleaver_init(&code->interleaver, 2 * slots, &common->pool);
}

dsc_relay_settings dsc_relay_defaults(void)
{
    return (dsc_relay_settings){.frame_bits = 10000, .doping = 1, .stay_0 = 0.5, .stay_1 = 0.5};
}

dsc_status dsc_relay_create(const dsc_relay_settings *settings, dsc_code **code)
{
    return dsc_code_create(&scheme, sizeof(dsc_relay_code), init, settings, code);
}
