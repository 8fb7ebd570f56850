#include "burst/clock_recovery.h"

/* Three samples in a symbol are the fewest that keep the rhythm clear of its alias. */
#define PHASES 3
#define USUAL_DRIFT 30e-6

static dsc_complex rhythm_of(const dsc_matched_filter *filter, const dsc_complex *samples,
                             double start)
{
    dsc_complex rhythm = {0, 0};
    for (int phase = 0; phase < PHASES; phase++) {
        dsc_complex values[DSC_CLOCK_STRETCH];
        const double part = (double)phase / PHASES;
        dsc_matched_filter_run(filter, samples, start + part * filter->sps, filter->sps,
                               DSC_CLOCK_STRETCH, values);
        const float energy = dsc_correlate(values, values, DSC_CLOCK_STRETCH).re;
        rhythm = dsc_plus(rhythm, dsc_scaled(dsc_turned(part), energy));
    }
    return rhythm;
}

double dsc_estimate_drift(const dsc_matched_filter *filter, const dsc_complex *samples,
                          double start, size_t symbols, dsc_complex *scratch)
{
    const size_t count = symbols / DSC_CLOCK_STRETCH;
    if (count < 4)
        return 0;
    double scatter = 0;
    for (size_t i = 0; i < count; i++) {
        scratch[i] =
            rhythm_of(filter, samples, start + (double)(i * DSC_CLOCK_STRETCH) * filter->sps);
        scatter += i > 0 ? dsc_power(dsc_minus(scratch[i], scratch[i - 1])) / 2 : 0;
    }
    /* The penalty is a Gaussian prior, which keeps a short or noisy burst near no drift. */
    const double usual = USUAL_DRIFT * DSC_CLOCK_STRETCH;
    return dsc_strongest_tone(scratch, count, DSC_LARGEST_DRIFT * DSC_CLOCK_STRETCH,
                              scatter / (2 * usual * usual), scratch + count) /
           DSC_CLOCK_STRETCH;
}
