/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/pulse.h"

#include "base/fail.h"

double dsc_pulse(double time)
{
    if (fabs(time) >= DSC_PULSE_REACH)
        return 0;
    /* The formula is 0/0 at a few instants, and smooth around them. */
    double t = time;
    if (fabs(t) < 1e-7 || fabs(fabs(4 * DSC_ROLL_OFF * t) - 1) < 1e-7)
        t += 1e-6;
    const double edge = 4 * DSC_ROLL_OFF * t;
    return (sin(DSC_PI * t * (1 - DSC_ROLL_OFF)) + edge * cos(DSC_PI * t * (1 + DSC_ROLL_OFF))) /
           (DSC_PI * t * (1 - edge * edge));
}

double dsc_raised_cosine(double frequency)
{
    const double slope = (fabs(frequency) - 0.5) / DSC_ROLL_OFF;
    return (1 - sin(DSC_PI * fmin(fmax(slope, -0.5), 0.5))) / 2;
}

dsc_status dsc_matched_filter_init(dsc_matched_filter *filter, int sps)
{
    dsc_isa isa = DSC_PORTABLE;
    DSC_TRY(dsc_choose_isa(&isa));
    filter->kernels = DSC_KERNELS_FOR(dsc_pulse, isa);
    filter->sps = sps;
    const int reach = DSC_PULSE_REACH * sps;
    for (int phase = 0; phase < DSC_PULSE_PHASES; phase++) {
        for (int i = 0; i < 2 * reach; i++) {
            const double samples = i + 1 - reach - (double)phase / DSC_PULSE_PHASES;
            filter->taps[phase][2 * i] = filter->taps[phase][2 * i + 1] =
                (float)(dsc_pulse(samples / sps) / sps);
        }
    }
    return DSC_OK;
}

void dsc_matched_filter_run(const dsc_matched_filter *filter, const dsc_complex *samples,
                            double first, double step, size_t count, dsc_complex *values)
{
    filter->kernels->run(filter, samples, first, step, count, values);
}
