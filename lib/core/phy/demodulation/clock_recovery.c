/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/demodulation/clock_recovery.h"

/* Three samples in a symbol are the fewest that keep the symbol-rate line clear of its alias. */
#define PHASES 3
/* The standard deviation of the prior on the clock offset. A smaller one steadies the estimate for
 * short bursts, but biases it more when the offset is large. */
#define USUAL_DRIFT 30e-6
/* The mean square of the signal's derivative, per symbol, over its power. A timing error of t
 * symbols adds distortion of SLOPE_POWER * t^2 times the signal's power. */
#define SLOPE_POWER 3.5
/* A power ratio. Below it, noise hides the error that the first estimate leaves. */
#define LEAST_SNR_TO_REFINE 10
/* In symbols. The linear model of the error fails beyond this, and the demodulator's margin allows
 * no more. */
#define LARGEST_REFINEMENT 0.5

/* The symbol-rate line of one segment. It is normalised by the segment's energy, so that an impulse
 * does not outweigh the other segments. */
static dsc_complex timing_line_of(const dsc_matched_filter *filter, const dsc_complex *samples,
                                  double start)
{
    dsc_complex line = {0, 0};
    float total = 1e-20F;
    for (int phase = 0; phase < PHASES; phase++) {
        dsc_complex values[DSC_CLOCK_STRETCH];
        const double part = (double)phase / PHASES;
        dsc_matched_filter_run(filter, samples, start + part * filter->sps, filter->sps,
                               DSC_CLOCK_STRETCH, values);
        const float energy = (float)dsc_mean_power(values, DSC_CLOCK_STRETCH);
        line = dsc_plus(line, dsc_scaled(dsc_turned(part), energy));
        total += energy;
    }
    return dsc_scaled(line, 1 / total);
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
            timing_line_of(filter, samples, start + (double)(i * DSC_CLOCK_STRETCH) * filter->sps);
        scatter += i > 0 ? dsc_power(dsc_minus(scratch[i], scratch[i - 1])) / 2 : 0;
    }
    /* The penalty is a Gaussian prior, which keeps a short or noisy burst near no drift. */
    const double usual = USUAL_DRIFT * DSC_CLOCK_STRETCH;
    return dsc_strongest_tone(scratch, count, DSC_LARGEST_DRIFT * DSC_CLOCK_STRETCH,
                              scatter / (2 * usual * usual), scratch + count) /
           DSC_CLOCK_STRETCH;
}

/* The sums for a least-squares line through the timing error, with positions in the burst from -1/2
 * to 1/2. */
typedef struct {
    double weight[3], error[2]; /* entry k is weighted by position^k */
} line_fit;

/* A symbol that is sampled late is in error by the signal's derivative times the delay. The
 * derivative is a seven-point central difference of the twice-oversampled samples. */
static void add_known_symbol(const dsc_burst_in_hand *burst, size_t place, dsc_complex value,
                             line_fit *fit)
{
    static const float differentiator[] = {45.0F / 30, -9.0F / 30, 1.0F / 30};
    const dsc_demodulator *tools = burst->tools;
    const dsc_complex *at = tools->oversampled + 2 * (DSC_EQUALISER_REACH + place);
    const size_t pilot_block = place / burst->layout->pilot_block;
    dsc_complex slope = {0, 0};
    for (int i = 1; i <= 3; i++)
        slope = dsc_plus(slope, dsc_scaled(dsc_minus(at[i], at[-i]), differentiator[i - 1]));
    const dsc_complex miss = dsc_minus(*at, dsc_times(tools->smoother.sums[pilot_block], value));
    const float trust = tools->trust[pilot_block] * tools->trust[pilot_block] * dsc_power(value);
    const double weight = trust * dsc_power(slope);
    const double error = trust * (miss.re * slope.re + miss.im * slope.im);
    const double where =
        (double)place / (double)(burst->pilot_blocks * burst->layout->pilot_block) - 0.5;
    fit->weight[0] += weight;
    fit->weight[1] += weight * where;
    fit->weight[2] += weight * where * where;
    fit->error[0] += error;
    fit->error[1] += error * where;
}

static line_fit fit_known_symbols(const dsc_burst_in_hand *burst)
{
    line_fit fit = {0};
    for (int preamble = 0; preamble < burst->preambles; preamble++)
        for (size_t i = 0; i < burst->layout->preamble; i++)
            add_known_symbol(burst, dsc_preamble_start(burst->layout, preamble) + i,
                             burst->tools->preambles[preamble][i], &fit);
    for (size_t index = dsc_payload_blocks(burst); index-- > 0;) {
        const dsc_pilot pilot = dsc_pilot_of(burst, index);
        add_known_symbol(burst, pilot.place, pilot.value, &fit);
    }
    return fit;
}

bool dsc_refine_clock(dsc_burst_in_hand *burst)
{
    const double symbols = (double)(burst->pilot_blocks * burst->layout->pilot_block);
    const double power = dsc_mean_gain_power(burst);
    if (power < LEAST_SNR_TO_REFINE * burst->noise_power)
        return false;
    line_fit fit = fit_known_symbols(burst);
    /* The Gaussian prior on the clock offset. */
    fit.weight[2] += burst->noise_power / (2 * pow(USUAL_DRIFT * symbols, 2));
    const double determinant = fit.weight[0] * fit.weight[2] - fit.weight[1] * fit.weight[1];
    const double late = (fit.weight[2] * fit.error[0] - fit.weight[1] * fit.error[1]) / determinant;
    const double growth =
        (fit.weight[0] * fit.error[1] - fit.weight[1] * fit.error[0]) / determinant;
    const double explained = late * fit.error[0] + growth * fit.error[1];
    const double distortion = SLOPE_POWER * power * (late * late + growth * growth / 12);
    /* Apply it only if it is significant, worth filtering again for, and within range. */
    if (!(2 * explained > DSC_SIGNIFICANT * DSC_SIGNIFICANT * burst->noise_power &&
          distortion > dsc_faintest_distortion(burst) / 2 &&
          fabs(late) + fabs(growth) / 2 < LARGEST_REFINEMENT))
        return false;
    burst->start -= (late - growth / 2) * burst->tools->filter->sps;
    burst->drift -= growth / symbols;
    return true;
}
