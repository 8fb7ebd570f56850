/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/demapper.h"

#define SNR_LIMIT_DB 100

void dsc_describe_channel(const dsc_power_sum *gains, dsc_report *report)
{
    const double mean = gains->sum / fmax(gains->usable, 1);
    const double snr_db = 10 * log10(mean / fmax(report->noise_power, DSC_LEAST_NOISE));
    report->snr_db = fmin(fmax(snr_db, -SNR_LIMIT_DB), SNR_LIMIT_DB);

    const double fading = gains->sum_of_squares / (gains->sum * mean) - 1;
    report->fading = isfinite(fading) ? fmax(fading, 0) : 0;
}
