/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/bicm/rate_compatible.h"

#include <gnuradio/dsc/core/incremental.h>

#include "base/fail.h"

#define MOST_LIKELIHOODS 64000000

dsc_status dsc_check_design(const dsc_rate_compatible *family, unsigned design)
{
    return dsc_check_range("design", design, family->first_design,
                           family->first_design + family->designs - 1);
}

dsc_status dsc_code_init_bicm(dsc_code *code, long frame_bits, size_t slots, long frame_symbols,
                              const char *modulation)
{
    DSC_TRY(dsc_code_use_modulation(code, modulation));
    DSC_TRY(
        dsc_check_range("frame_symbols", (double)frame_symbols, 1,
                        fmin(DSC_MAX_FRAME_SYMBOLS,
                             (double)MOST_LIKELIHOODS / dsc_likelihoods_of(&code->constellation))));
    DSC_TRY(dsc_code_init_frame(code, (size_t)frame_bits, slots,
                                dsc_divide_up((size_t)frame_symbols, DSC_LANES), true));
    /* The sequence is spread already, and so a longer frame extends a shorter one. */
    dsc_code_send_in_order(code);
    return DSC_OK;
}
