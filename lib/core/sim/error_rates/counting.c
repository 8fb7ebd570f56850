/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/error_rates/counting.h"

#include "base/bits.h"

#include <string.h>

static size_t count_symbol_errors(const dsc_test_bench *bench, size_t bit_errors)
{
    if (bench->symbol_bits == 1 || bit_errors == 0)
        return bit_errors;
    size_t errors = 0;
    for (size_t i = 0; i < bench->frame_bits; i += bench->symbol_bits)
        errors += memcmp(bench->bits + i, bench->decoded + i, bench->symbol_bits) != 0;
    return errors;
}

void dsc_count_frame(const dsc_test_bench *const benches[], const dsc_report *reports, int streams,
                     dsc_tally *tally)
{
    bool failed = false;
    bool undetected = false;
    int iterations = 0;
    for (int stream = 0; stream < streams; stream++) {
        const dsc_test_bench *bench = benches[stream];
        const dsc_report *report = &reports[stream];
        const size_t errors = dsc_count_bit_errors(bench->bits, bench->decoded, bench->frame_bits);
        tally->bits += bench->frame_bits;
        tally->bit_errors += errors;
        tally->symbol_errors += count_symbol_errors(bench, errors);
        failed |= errors > 0 || !report->crc_ok;
        undetected |= errors > 0 && report->crc_ok;
        iterations = report->iterations > iterations ? report->iterations : iterations;
    }
    tally->frames++;
    tally->fixed_point_frames += reports[0].fixed_point;
    tally->frame_errors += failed;
    tally->undetected_errors += undetected;
    tally->iterations += (uint64_t)iterations;
}
