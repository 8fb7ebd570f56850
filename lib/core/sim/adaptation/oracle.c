/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fail.h"
#include "harq/chase/mode_set.h"
#include "sim/adaptation/simulate_link.h"
#include "sim/error_rates/codec.h"

typedef struct {
    dsc_mode_set modes;
    dsc_codec codec[DSC_LINK_MODES];
    dsc_test_bench bench;
    bool unpunctured;
} oracle;

static dsc_status init(oracle *self, const dsc_link_simulation *simulation)
{
    DSC_TRY(dsc_check_range("patience", (double)simulation->patience, 1, INFINITY));
    if (simulation->scheme != DSC_DSTTCM_LINK)
        return DSC_FAIL(DSC_INVALID, "the oracle goes with the dsttcm scheme");
    DSC_TRY(dsc_mode_set_init(&self->modes,
                              &(dsc_code_choice){.lengths.longest = simulation->frame_bits}));
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++) {
        dsc_decoder_settings settings = dsc_decoder_defaults(self->modes.code[mode]);
        settings.rescue = false; /* as on a link */
        DSC_TRY(dsc_codec_init(&self->codec[mode], self->modes.code[mode], &settings));
    }
    return dsc_test_bench_init(&self->bench, (size_t)simulation->frame_bits,
                               dsc_most_symbols(&self->modes), simulation->crossover,
                               &simulation->channel);
}

static dsc_link_mode fastest_that_passes(const oracle *self, uint64_t number, uint64_t position)
{
    for (int bits = 4; bits > 0; bits--) {
        for (int unpunctured = 0; unpunctured <= self->unpunctured; unpunctured++) {
            const dsc_link_mode mode = dsc_link_mode_of(bits, !unpunctured);
            dsc_tally tally = {0};
            dsc_codec_run(&self->codec[mode], &self->bench, number, position, &tally);
            if (tally.frame_errors == 0)
                return mode;
        }
    }
    return DSC_SILENT;
}

static void run(const oracle *self, uint64_t frames, long patience, dsc_link_tally *tally)
{
    uint64_t position = 0;
    long fruitless = 0;
    for (uint64_t number = 0; tally->frames_delivered < frames && fruitless < patience; number++) {
        dsc_test_bench_draw(&self->bench, number);
        const dsc_link_mode mode = fastest_that_passes(self, number, position);
        const size_t symbols = dsc_mode_symbols(&self->modes, mode == DSC_SILENT ? 4 : mode);
        position += symbols;
        fruitless = mode == DSC_SILENT ? fruitless + 1 : 0;
        tally->frames_delivered += mode != DSC_SILENT;
        tally->sender.transmissions[mode]++;
        tally->sender.symbols[mode] += symbols;
    }
}

dsc_status dsc_simulate_oracle(const dsc_link_simulation *simulation, uint64_t frames,
                               dsc_link_tally *tally)
{
    *tally = (dsc_link_tally){0};
    oracle self = {.unpunctured = simulation->selector.unpunctured};
    const dsc_status status = init(&self, simulation);
    if (status == DSC_OK)
        run(&self, frames, simulation->patience, tally);
    dsc_test_bench_release(&self.bench);
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++)
        dsc_codec_release(&self.codec[mode]);
    dsc_mode_set_release(&self.modes);
    return status;
}
