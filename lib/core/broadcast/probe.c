/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "broadcast/probe.h"

#include "base/complex.h"
#include "base/random.h"
#include "mapping/demapper.h"

void dsc_probe_symbols(dsc_complex *symbols)
{
    dsc_rng rng = dsc_rng_make(0, DSC_FOR_PROBE);
    for (size_t i = 0; i < DSC_PROBE_SYMBOLS; i++)
        symbols[i] = (dsc_complex){dsc_rng_draw(&rng) & 1 ? -1 : 1, 0};
}

dsc_report dsc_probe_measure(const dsc_reception *reception)
{
    dsc_complex sent[DSC_PROBE_SYMBOLS];
    dsc_probe_symbols(sent);
    dsc_power_sum gains = {0};
    double noise = 0;
    for (size_t i = 0; i < DSC_PROBE_SYMBOLS; i++) {
        const dsc_complex gain = reception->gains ? reception->gains[i] : (dsc_complex){1, 0};
        const double error = dsc_power(dsc_minus(reception->symbols[i], dsc_times(gain, sent[i])));
        const double power = dsc_power(gain);
        if (isfinite(error + power)) {
            noise += error;
            gains = (dsc_power_sum){gains.sum + power, gains.sum_of_squares + power * power,
                                    gains.usable + 1};
        }
    }
    dsc_report report = {.crossover = NAN,
                         .noise_power = gains.usable > 0 ? noise / gains.usable : 1,
                         .erased_symbols = DSC_PROBE_SYMBOLS - (size_t)gains.usable};
    dsc_describe_channel(&gains, &report);
    return report;
}
