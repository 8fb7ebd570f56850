/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Comparing what was decoded with what was sent. */
#ifndef DSC_SIM_ERROR_RATES_COUNTING_H
#define DSC_SIM_ERROR_RATES_COUNTING_H

#include "sim/error_rates/simulate.h"
#include "sim/error_rates/test_bench.h"

/* Adds one frame, of one or two streams. */
void dsc_count_frame(const dsc_test_bench *const benches[], const dsc_report *reports, int streams,
                     dsc_tally *tally);

#endif
