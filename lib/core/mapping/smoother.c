/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mapping/smoother.h"

/* Variances of the slope's steps, relative to the power of the gain. */
#define CALMEST_WALK 1e-11
#define WALKS 11

typedef struct {
    double re, im;
} value;

/* An estimate of the gain and its slope, with their covariance. */
typedef struct dsc_smoother_step {
    value gain, slope;
    double gg, gs, ss;
} estimate;

static value plus(value a, double factor, value b)
{
    return (value){a.re + factor * b.re, a.im + factor * b.im};
}

void dsc_smoother_allocate(dsc_smoother *smoother, size_t most_blocks, dsc_pool *pool)
{
    smoother->sums = DSC_TAKE(pool, dsc_complex, most_blocks);
    smoother->weights = DSC_TAKE(pool, float, most_blocks);
    smoother->steps = DSC_TAKE(pool, estimate, most_blocks);
}

static estimate predict(estimate e, double walk)
{
    return (estimate){plus(e.gain, 1, e.slope), e.slope, e.gg + 2 * e.gs + e.ss, e.gs + e.ss,
                      e.ss + walk};
}

/* A Kalman filter for one variance of the walk. */
typedef struct {
    estimate latest;
    double walk;
    /* Minus the log-likelihood of the measurements is `misfit` plus the logarithm of `spreads`,
     * which is a product so that few steps need one. */
    double misfit, spreads;
} filter;

static filter start_filter(double power, double walk)
{
    return (filter){{.gg = 100 * power, .ss = 1e-4 * power + 100 * walk}, walk, 0, 1};
}

/* Several at once hide each other's latency. If there is only one, its estimates are kept. */
static inline void run_filters(const dsc_smoother *smoother, size_t blocks, double noise,
                               filter *filters, size_t count)
{
    const double precision = 1 / noise;
    for (size_t block = 0; block < blocks; block++) {
        const double weight = smoother->weights[block];
        const double per_weight = weight > 0 ? 1 / weight : 0;
        const value sum = {smoother->sums[block].re, smoother->sums[block].im};
        for (filter *f = filters; f < filters + count; f++) {
            const estimate e = predict(f->latest, f->walk);
            const value surprise = plus(sum, -weight, e.gain);
            const double spread = weight * e.gg + noise;
            const double share = 1 / spread;
            f->misfit +=
                (surprise.re * surprise.re + surprise.im * surprise.im) * share * per_weight;
            f->spreads *= spread * precision;
            if (f->spreads > 1e100) {
                f->misfit += log(f->spreads);
                f->spreads = 1;
            }
            f->latest = (estimate){plus(e.gain, e.gg * share, surprise),
                                   plus(e.slope, e.gs * share, surprise), e.gg * noise * share,
                                   e.gs * noise * share, e.ss - e.gs * e.gs * weight * share};
        }
        if (count == 1)
            smoother->steps[block] = filters->latest;
    }
}

static void smooth_backwards(const dsc_smoother *smoother, size_t blocks, double walk)
{
    estimate later = smoother->steps[blocks - 1];
    for (size_t block = blocks; block-- > 0;) {
        estimate e = smoother->steps[block];
        if (block + 1 < blocks) {
            const estimate p = predict(e, walk);
            const double determinant = p.gg * p.ss - p.gs * p.gs;
            const value gain_error = plus(later.gain, -1, p.gain);
            const value slope_error = plus(later.slope, -1, p.slope);
            const value none = {0, 0};
            const value u =
                plus(plus(none, p.ss / determinant, gain_error), -p.gs / determinant, slope_error);
            const value v =
                plus(plus(none, p.gg / determinant, slope_error), -p.gs / determinant, gain_error);
            e.gain = plus(plus(e.gain, e.gg + e.gs, u), e.gs, v);
            e.slope = plus(plus(e.slope, e.gs + e.ss, u), e.ss, v);
        }
        smoother->sums[block] = (dsc_complex){(float)e.gain.re, (float)e.gain.im};
        later = e;
    }
}

dsc_smoothing dsc_smooth(const dsc_smoother *smoother, size_t blocks, double noise_power)
{
    double energy = 0;
    double weight = 1e-9;
    double explained = 0;
    double measurements = 0;
    for (size_t block = 0; block < blocks; block++) {
        energy += dsc_power(smoother->sums[block]);
        weight += smoother->weights[block] * smoother->weights[block];
        measurements += smoother->weights[block] > 0;
        if (smoother->weights[block] > 0)
            explained += dsc_power(smoother->sums[block]) / smoother->weights[block];
    }
    const double power = energy / weight + 1e-30;
    const double noise = fmax(noise_power, 1e-6 * power);

    filter filters[WALKS] = {start_filter(power, CALMEST_WALK * power)};
    for (int i = 1; i < WALKS; i++)
        filters[i] = start_filter(power, 10 * filters[i - 1].walk);
    run_filters(smoother, blocks, noise, filters, WALKS);
    filter best = start_filter(power, 0);
    double least_misfit = INFINITY;
    for (int i = 0; i < WALKS; i++) {
        const double misfit = filters[i].misfit + log(filters[i].spreads);
        if (misfit < least_misfit) {
            least_misfit = misfit;
            best = start_filter(power, filters[i].walk);
        }
    }
    run_filters(smoother, blocks, noise, &best, 1);
    smooth_backwards(smoother, blocks, best.walk);
    return (dsc_smoothing){explained / noise - least_misfit,
                           noise * best.misfit / fmax(measurements, 1), measurements};
}

void dsc_smoother_gains(const dsc_smoother *smoother, size_t blocks, size_t block, size_t length,
                        dsc_complex *gains)
{
    const size_t before = block > 0 ? block - 1 : block;
    const size_t after = block + 1 < blocks ? block + 1 : block;
    const float apart = fmaxf((float)((after - before) * length), 1);
    const dsc_complex slope =
        dsc_scaled(dsc_minus(smoother->sums[after], smoother->sums[before]), 1 / apart);
    const float middle = (float)(length - 1) / 2;
    for (size_t i = 0; i < length; i++)
        gains[i] = dsc_plus(smoother->sums[block], dsc_scaled(slope, (float)i - middle));
}
