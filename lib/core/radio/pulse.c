#include "radio/pulse.h"

#define ROLL_OFF 0.35

double dsc_pulse(double time)
{
    if (fabs(time) >= DSC_PULSE_REACH)
        return 0;
    /* The formula is 0/0 at a few instants, and smooth around them. */
    double t = time;
    if (fabs(t) < 1e-7 || fabs(fabs(4 * ROLL_OFF * t) - 1) < 1e-7)
        t += 1e-6;
    const double edge = 4 * ROLL_OFF * t;
    return (sin(DSC_PI * t * (1 - ROLL_OFF)) + edge * cos(DSC_PI * t * (1 + ROLL_OFF))) /
           (DSC_PI * t * (1 - edge * edge));
}

void dsc_matched_filter_init(dsc_matched_filter *filter, int sps)
{
    filter->sps = sps;
    const int reach = DSC_PULSE_REACH * sps;
    for (int phase = 0; phase < DSC_PULSE_PHASES; phase++) {
        for (int i = 0; i < 2 * reach; i++) {
            const double samples = i + 1 - reach - (double)phase / DSC_PULSE_PHASES;
            filter->taps[phase][i] = (float)(dsc_pulse(samples / sps) / sps);
        }
    }
}

void dsc_matched_filter_run(const dsc_matched_filter *filter, const dsc_complex *samples,
                            double first, double step, size_t count, dsc_complex *values)
{
    const size_t reach = (size_t)DSC_PULSE_REACH * filter->sps;
    const double rounded = first + 0.5 / DSC_PULSE_PHASES;
    for (size_t i = 0; i < count; i++) {
        const int64_t instant = (int64_t)((rounded + step * (double)i) * DSC_PULSE_PHASES);
        values[i] = dsc_filter(samples + instant / DSC_PULSE_PHASES + 1 - reach,
                               filter->taps[instant % DSC_PULSE_PHASES], 2 * reach);
    }
}
