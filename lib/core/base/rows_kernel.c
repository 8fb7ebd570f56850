/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fixed_point.h"
#include "base/rows.h"

#define PREFETCH_ROWS 16

static void permute(const dsc_row *from, const dsc_origin *order, const dsc_word *negate,
                    size_t count, dsc_row *to)
{
    for (size_t i = 0; i < count; i++) {
        if (i + PREFETCH_ROWS < count)
            __builtin_prefetch(&from[order[i + PREFETCH_ROWS].row]);
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec value = dsc_load_turned(&from[order[i].row], order[i].turn + lane);
            dsc_store(to[i].lane + lane,
                      negate ? dsc_negate_lanes(value, negate[i] >> lane) : value);
        }
    }
}

static void decide(const dsc_row *rows, size_t count, dsc_word *words)
{
    for (size_t i = 0; i < count; i++) {
        unsigned word = 0;
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH)
            word |= dsc_positive_lanes(dsc_load(rows[i].lane + lane)) << lane;
        words[i] = (dsc_word)word;
    }
}

static void take_logs(const dsc_row *rows, size_t count, dsc_fixed_row *logs)
{
    DSC_FOR_EACH_FIXED(lane, apart, count)
    dsc_fixed_store((int16_t *)logs + lane, apart, dsc_load_log((const float *)rows + lane, apart));
}

const dsc_row_kernels DSC_KERNEL(dsc_rows) = {permute, decide, take_logs};
