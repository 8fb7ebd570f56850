/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/capacity.h"

#include "base/complex.h"

/* The noise is summed on a grid, in units of its amplitude. Such sums converge very fast: the
 * coarse one, which only steers choices, is within 0.2%. */
typedef struct {
    double step;
    int steps;
} grid;

static const grid fine = {0.4, 9};
static const grid coarse = {0.6, 4};

/* What is still unknown of label `sent`, in nats, once it has arrived with that noise. */
static double doubt(const dsc_constellation *from, double amplitude, unsigned sent,
                    dsc_complex noise, bool bitwise)
{
    const unsigned bits = bitwise ? (unsigned)__builtin_ctz(from->size) : 0;
    double all = 0;
    double agreeing[DSC_MOST_LABEL_BITS] = {0};
    for (unsigned label = 0; label < from->size; label++) {
        const dsc_complex apart = dsc_minus(from->points[sent], from->points[label]);
        const double re = amplitude * apart.re;
        const double im = amplitude * apart.im;
        const double exponent = re * (re + 2 * noise.re) + im * (im + 2 * noise.im);
        if (exponent > 40)
            continue;
        const double likelihood = exp(-exponent);
        all += likelihood;
        for (unsigned bit = 0; bit < bits; bit++)
            agreeing[bit] += likelihood * (~(label ^ sent) >> bit & 1);
    }
    double lr = bitwise ? 1 : all;
    for (unsigned bit = 0; bit < bits; bit++)
        lr *= all / agreeing[bit];
    return log(lr);
}

/* Each constellation is symmetric about both axes, so one quadrant stands for all. A point on an
 * axis lies in two. */
static double share_of_quadrant(dsc_complex point)
{
    return (point.re > 0    ? 1
            : point.re == 0 ? 0.5
                            : 0) *
           (point.im > 0    ? 1
            : point.im == 0 ? 0.5
                            : 0);
}

double dsc_capacity_at(const dsc_constellation *constellation, double snr_db, bool bitwise)
{
    const grid at = bitwise ? coarse : fine;
    const double amplitude = pow(10, snr_db / 20);
    const int across = constellation->is_by_axis ? 0 : at.steps;
    double sum = 0;
    double weights = 0;
    for (int x = -at.steps; x <= at.steps; x++) {
        for (int y = -across; y <= across; y++) {
            const dsc_complex noise = {(float)(at.step * x), (float)(at.step * y)};
            const double chance = exp(-(double)dsc_power(noise));
            for (unsigned sent = 0; sent < constellation->size; sent++) {
                const double weight = chance * share_of_quadrant(constellation->points[sent]);
                if (weight > 0)
                    sum += weight * doubt(constellation, amplitude, sent, noise, bitwise);
                weights += weight;
            }
        }
    }
    return dsc_axes_of(constellation) * (log2(constellation->size) - sum / weights / log(2));
}

void dsc_capacity_curve_init(dsc_capacity_curve *curve, dsc_modulation modulation, bool bitwise)
{
    curve->is_gaussian = modulation == DSC_GAUSSIAN;
    if (curve->is_gaussian)
        return;
    const dsc_constellation constellation = dsc_constellation_of(modulation);
    for (int snr_db = DSC_CURVE_LOWEST_DB; snr_db <= DSC_CURVE_HIGHEST_DB; snr_db++)
        curve->logarithm[snr_db - DSC_CURVE_LOWEST_DB] =
            log(dsc_capacity_at(&constellation, snr_db, bitwise));
}

/* A cubic through four points. Below the curve, capacity is in proportion to the SNR. */
double dsc_awgn_capacity(const dsc_capacity_curve *curve, double snr_db)
{
    if (curve->is_gaussian)
        return log1p(pow(10, snr_db / 10)) / log(2);
    const double place = fmin(snr_db, DSC_CURVE_HIGHEST_DB - 2) - DSC_CURVE_LOWEST_DB;
    if (place < 1)
        return exp(curve->logarithm[1]) * pow(10, (place - 1) / 10);
    const double *at = curve->logarithm + (int)place;
    const double t = place - floor(place);
    return exp((t + 1) * (t - 2) * ((t - 1) * at[0] - t * at[1]) / 2 +
               t * (t - 1) * ((t + 1) * at[2] - (t - 2) * at[-1]) / 6);
}

double dsc_rayleigh_capacity(const dsc_capacity_curve *curve, double snr_db)
{
    double sum = 0;
    double weights = 0;
    for (int gain_db = -80; gain_db <= 14; gain_db++) {
        const double gain = pow(10, gain_db / 10.0);
        sum += gain * exp(-gain) * dsc_awgn_capacity(curve, snr_db + gain_db);
        weights += gain * exp(-gain);
    }
    return sum / weights;
}

dsc_capacity_curve dsc_rayleigh_curve(const dsc_capacity_curve *curve)
{
    dsc_capacity_curve made = {0};
    for (int snr_db = DSC_CURVE_LOWEST_DB; snr_db <= DSC_CURVE_HIGHEST_DB; snr_db++)
        made.logarithm[snr_db - DSC_CURVE_LOWEST_DB] = log(dsc_rayleigh_capacity(curve, snr_db));
    return made;
}
