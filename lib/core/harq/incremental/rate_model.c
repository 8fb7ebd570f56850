/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/rate_model.h"

#include "base/complex.h"

/* Finite-length penalty. The need of frames of entropy H has a standard deviation of this times
 * sqrt(H), as in the normal approximation, and its mean exceeds the asymptotic need by as much. The
 * factor is a rough fit to simulated error rates. */
#define SCATTER 2.0

/* The CRC's 32 bits have no side information, and in high-degree checks cost about twice their
 * entropy. */
#define EXTRA_FOR_THE_CRC 32

/* The prior deviation of each correction factor. Density evolution gives a design's efficiency at
 * only one grid point, and for hard rather than soft side information. */
#define FIRST_DEVIATION 0.03
/* The Kalman filter's process noise per frame, so that it follows the channel and the content. */
#define DRIFT 0.002

/* In standard deviations. It clips outliers, such as a frame hit by interference. */
#define FURTHEST_SCORE 3.0

void dsc_rate_model_init(dsc_rate_model *rate_model)
{
    rate_model->common = (dsc_belief){0, FIRST_DEVIATION * FIRST_DEVIATION};
    for (unsigned kind = 0; kind < DSC_DESIGNS; kind++)
        rate_model->own[kind] = rate_model->common;
}

dsc_belief dsc_rate_model_need(const dsc_rate_model *rate_model, dsc_rating rating,
                               dsc_belief entropy)
{
    const dsc_belief *own = &rate_model->own[rating.kind];
    const double scatter = SCATTER * sqrt(exp(entropy.mean));
    const double usual = exp(entropy.mean) / rating.efficiency + scatter + EXTRA_FOR_THE_CRC;
    return (dsc_belief){log(usual) + rate_model->common.mean + own->mean,
                        pow(scatter / usual, 2) + entropy.variance + rate_model->common.variance +
                            own->variance};
}

static double density(double score)
{
    return exp(-score * score / 2) / sqrt(2 * DSC_PI);
}

/* The mean and variance of a standard Gaussian truncated to [low, high]. */
static dsc_belief between(double low, double high)
{
    low = fmin(fmax(low, -2 * FURTHEST_SCORE), FURTHEST_SCORE);
    high = fmax(fmin(high, 2 * FURTHEST_SCORE), fmax(-FURTHEST_SCORE, low + 0.01));
    const double mass = (erf(high / sqrt(2)) - erf(low / sqrt(2))) / 2;
    const double mean = (density(low) - density(high)) / mass;
    return (dsc_belief){mean, 1 + (low * density(low) - high * density(high)) / mass - mean * mean};
}

/* A Kalman update of one factor, whose variance is part of the need's. */
static void correct(dsc_belief *factor, dsc_belief need, dsc_belief score)
{
    const double share = factor->variance / need.variance;
    factor->mean += share * score.mean * sqrt(need.variance);
    factor->variance *= 1 - share * (1 - score.variance);
    factor->variance = fmin(factor->variance + DRIFT * DRIFT, FIRST_DEVIATION * FIRST_DEVIATION);
}

void dsc_rate_model_learn(dsc_rate_model *rate_model, dsc_rating rating, double entropy,
                          double failed, double passed)
{
    const dsc_belief need = dsc_rate_model_need(rate_model, rating, (dsc_belief){log(entropy), 0});
    const double deviation = sqrt(need.variance);
    const dsc_belief score =
        between((log(failed) - need.mean) / deviation, (log(passed) - need.mean) / deviation);
    correct(&rate_model->common, need, score);
    correct(&rate_model->own[rating.kind], need, score);
}
