/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/entropy.h"

#include <math.h>

double dsc_binary_entropy(double probability)
{
    const double p = probability;
    return p <= 0 || p >= 1 ? 0 : -p * log2(p) - (1 - p) * log2(1 - p);
}

double dsc_crossover_of_entropy(double entropy)
{
    double crossover = 0;
    for (int halvings = 2; halvings < 40; halvings++) {
        const double higher = crossover + ldexp(1, -halvings);
        crossover = dsc_binary_entropy(higher) <= entropy ? higher : crossover;
    }
    return crossover;
}
