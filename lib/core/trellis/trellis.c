/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "trellis/trellis.h"

#include "base/fail.h"

static dsc_status read_checks(dsc_checks *checks, const int *generators, unsigned data_bits)
{
    for (unsigned i = 0; i <= data_bits; i++)
        if (generators[i] < 0)
            return DSC_FAIL(DSC_INVALID, "generators: h%u is negative", i);

    const unsigned feedback = (unsigned)generators[0];
    if (feedback % 2 == 0 || feedback < 3 || feedback >= 2 * DSC_MAX_STATES)
        return DSC_FAIL(DSC_INVALID,
                        "generators: the feedback h0 must be odd and from octal 3 to 177 "
                        "(2 to 64 states), not octal %o",
                        feedback);

    *checks = (dsc_checks){.data_bits = data_bits, .h = {feedback}};
    while (feedback >> (checks->memory + 1))
        checks->memory++;

    unsigned all_taps = 0;
    for (unsigned i = 1; i <= data_bits; i++) {
        checks->h[i] = (unsigned)generators[i];
        all_taps |= checks->h[i];
        if (checks->h[i] >> (checks->memory + 1))
            return DSC_FAIL(DSC_INVALID,
                            "generators: h%u (octal %o) has a higher degree than the feedback h0 "
                            "(octal %o)",
                            i, checks->h[i], feedback);
    }
    if (all_taps == 0)
        return DSC_FAIL(DSC_INVALID, "generators: all but h0 are zero, so nothing is coded");
    return DSC_OK;
}

dsc_status dsc_trellis_init(dsc_trellis *trellis, const int *generators, unsigned data_bits)
{
    DSC_TRY(read_checks(&trellis->checks, generators, data_bits));
    for (unsigned state = 0; state < 1U << trellis->checks.memory; state++) {
        for (unsigned data = 0; data < 1U << data_bits; data++) {
            trellis->leaving[state][data] = dsc_branch_leaving(&trellis->checks, state, data);
            trellis->entering[state][data] = dsc_branch_entering(&trellis->checks, state, data);
        }
    }
    return DSC_OK;
}

dsc_status dsc_trellis_init_or(dsc_trellis *trellis, const int *generators, size_t count,
                               const int *usual, unsigned data_bits)
{
    if (count > 0 && (count != data_bits + 1 || !generators))
        return DSC_FAIL(DSC_INVALID,
                        "generators: %u bits per symbol need %u of them (h0 to h%u), not %zu",
                        data_bits, data_bits + 1, data_bits, generators ? count : 0);
    return dsc_trellis_init(trellis, count > 0 ? generators : usual, data_bits);
}
