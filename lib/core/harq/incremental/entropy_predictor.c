/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/entropy_predictor.h"

#include "channel/entropy.h"
#include "codes/frame_layout.h"

#include <math.h>

/* The prior: 1/8 bit of entropy per source bit, give or take a factor of e. It is low on purpose: a
 * retransmission costs less than overshooting when the side information is good. */
static const dsc_belief ignorance = {-2.1, 1};

/* Smoothing weights. The level averages at most about ten frames, and its variance about four, so
 * that both follow a source that changes. */
#define LEAST_GAIN 0.1
#define UNSTEADINESS_GAIN 0.25
#define JUMP 4 /* standard deviations of sampling noise that count as a change of source */

/* Sampling noise: the variance of the log entropy among frames with the same crossover. The number
 * of differing bits is binomial, and each costs its LLR. The second term allows for one more. */
static double variance_by_chance(double level, double bits)
{
    const double p = fmax(dsc_crossover_of_entropy(exp(level)), 1 / bits);
    const double of_differences = bits * p * (1 - p) * pow(log2((1 - p) / p), 2);
    return (of_differences + pow(log2(bits + 1), 2)) /
           pow(exp(level) * bits + DSC_FRAME_CRC_BITS, 2);
}

dsc_belief dsc_expected_entropy(const dsc_entropy_predictor *predictor, double bits)
{
    if (predictor->frames == 0)
        return (dsc_belief){log(exp(ignorance.mean) * bits + DSC_FRAME_CRC_BITS),
                            ignorance.variance};
    /* The level is a mean over frames, so it has sampling noise of its own. */
    const double chance = variance_by_chance(predictor->level, fmax(bits, DSC_FRAME_CRC_BITS));
    return (dsc_belief){log(exp(predictor->level) * bits + DSC_FRAME_CRC_BITS),
                        chance * (1 + 1.0 / (double)predictor->frames) + predictor->unsteadiness};
}

bool dsc_entropy_observe(dsc_entropy_predictor *predictor, double entropy, double bits)
{
    const double level = log(fmax(entropy - DSC_FRAME_CRC_BITS, 1) / bits);
    if (predictor->frames == 0) {
        *predictor = (dsc_entropy_predictor){1, level, 0};
        return true;
    }
    const double chance = variance_by_chance(predictor->level, bits);
    const double miss = log(entropy) - dsc_expected_entropy(predictor, bits).mean;
    predictor->frames++;
    predictor->unsteadiness =
        fmax(predictor->unsteadiness +
                 UNSTEADINESS_GAIN * (miss * miss - 2 * chance - predictor->unsteadiness),
             0);
    const double gain = fmax(predictor->unsteadiness / (predictor->unsteadiness + chance),
                             fmax(1 / (double)predictor->frames, LEAST_GAIN));
    predictor->level += gain * (level - predictor->level);
    return miss * miss <= JUMP * JUMP * chance;
}
