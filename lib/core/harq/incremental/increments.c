/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/increments.h"

#include "base/fail.h"

dsc_status dsc_ladder_init(dsc_code_ladder *ladder, const dsc_rate_compatible *family,
                           dsc_frame_lengths lengths, dsc_pool *pool)
{
    ladder->family = family;
    ladder->is_stepped = lengths.steps != 0;
    const uint64_t steps = ladder->is_stepped ? lengths.steps : 1;
    for (unsigned step = 0; step < DSC_LENGTH_STEPS; step++) {
        if (!(steps >> step & 1))
            continue;
        const long bits = ladder->is_stepped ? (long)dsc_bits_at_step(step) : lengths.longest;
        ladder->longest = ladder->at_step[step] = DSC_TAKE(pool, dsc_increments, 1);
        DSC_TRY(dsc_pool_status(pool));
        const long frame_bits = bits < lengths.longest ? bits : lengths.longest;
        ladder->longest->most_symbol_rows = dsc_most_increment_rows((size_t)frame_bits);
        DSC_TRY(family->create(frame_bits, &ladder->longest->code));
    }
    return DSC_OK;
}

void dsc_ladder_release(const dsc_code_ladder *ladder)
{
    for (unsigned step = 0; step < DSC_LENGTH_STEPS; step++)
        if (ladder->at_step[step])
            dsc_code_destroy(ladder->at_step[step]->code);
}

dsc_status dsc_measure_increment(const dsc_code_ladder *ladder, dsc_rv *rv)
{
    const dsc_increments *increments = dsc_increments_for(ladder, rv->bits);
    const dsc_increment *increment = &rv->form.increment;
    DSC_TRY(dsc_check_design(ladder->family, increment->design));
    DSC_TRY(dsc_check_range("mode", increment->stretch.modulation, DSC_BPSK, DSC_MODULATIONS - 1));
    DSC_TRY(dsc_check_range("symbols", (double)increment->stretch.symbol_rows * DSC_LANES, 1,
                            (double)increments->most_symbol_rows * DSC_LANES));
    rv->symbols = increment->stretch.symbol_rows * DSC_LANES;
    return DSC_OK;
}
