/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/source_outlook.h"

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

dsc_belief dsc_expected_entropy(const dsc_source_outlook *outlook, double bits)
{
    if (outlook->frames == 0)
        return (dsc_belief){log(exp(ignorance.mean) * bits + DSC_FRAME_CRC_BITS),
                            ignorance.variance};
    /* The level is a mean over frames, so it has sampling noise of its own. */
    const double chance = variance_by_chance(outlook->level, fmax(bits, DSC_FRAME_CRC_BITS));
    return (dsc_belief){log(exp(outlook->level) * bits + DSC_FRAME_CRC_BITS),
                        chance * (1 + 1.0 / (double)outlook->frames) + outlook->unsteadiness};
}

bool dsc_source_observe(dsc_source_outlook *outlook, double entropy, double bits)
{
    const double level = log(fmax(entropy - DSC_FRAME_CRC_BITS, 1) / bits);
    if (outlook->frames == 0) {
        *outlook = (dsc_source_outlook){1, level, 0};
        return true;
    }
    const double chance = variance_by_chance(outlook->level, bits);
    const double miss = log(entropy) - dsc_expected_entropy(outlook, bits).mean;
    outlook->frames++;
    outlook->unsteadiness =
        fmax(outlook->unsteadiness +
                 UNSTEADINESS_GAIN * (miss * miss - 2 * chance - outlook->unsteadiness),
             0);
    const double gain = fmax(outlook->unsteadiness / (outlook->unsteadiness + chance),
                             fmax(1 / (double)outlook->frames, LEAST_GAIN));
    outlook->level += gain * (level - outlook->level);
    return miss * miss <= JUMP * JUMP * chance;
}
