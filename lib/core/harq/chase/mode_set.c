/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/chase/mode_set.h"

#include <gnuradio/dsc/core/dsttcm.h>

#include "base/fail.h"

dsc_status dsc_mode_set_init(dsc_mode_set *modes, const dsc_code_choice *codes)
{
    const dsc_harq *scheme = dsc_harq_of(codes->scheme);
    const long frame_bits = codes->lengths.longest;
    modes->count = scheme->mode_count;
    if (scheme->maker)
        return scheme->maker->create(frame_bits, scheme->maker->options, &modes->code[1]);
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++) {
        const int bits = dsc_link_mode_bits(mode);
        const int *checks = codes->generators.of_mode[bits - 1];
        const dsc_dsttcm_settings settings = {.mode = bits,
                                              .frame_bits = frame_bits,
                                              .punctured = dsc_is_punctured(mode),
                                              .generators = checks,
                                              .generator_count = checks[0] ? (size_t)bits + 1 : 0};
        DSC_TRY(dsc_dsttcm_create(&settings, &modes->code[mode]));
    }
    return DSC_OK;
}

void dsc_mode_set_release(const dsc_mode_set *modes)
{
    for (dsc_link_mode mode = 1; mode < DSC_LINK_MODES; mode++)
        dsc_code_destroy(modes->code[mode]);
}

size_t dsc_mode_symbols(const dsc_mode_set *modes, dsc_link_mode mode)
{
    return dsc_code_frame_symbols(modes->code[mode]);
}

size_t dsc_attempt_symbols(const dsc_mode_set *modes, dsc_attempt attempt)
{
    return dsc_mode_symbols(modes, attempt.mode) / (attempt.partial ? DSC_PARTS : 1);
}

size_t dsc_most_symbols(const dsc_mode_set *modes)
{
    return dsc_mode_symbols(modes, 1);
}

dsc_status dsc_measure_attempt(const dsc_mode_set *modes, dsc_rv *rv)
{
    DSC_TRY(dsc_check_range("mode", rv->form.attempt.mode, 1, modes->count - 1));
    rv->symbols = dsc_attempt_symbols(modes, rv->form.attempt);
    return DSC_OK;
}
