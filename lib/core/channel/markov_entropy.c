/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fail.h"
#include "base/random.h"
#include "channel/limit.h"

#include <math.h>

#define MOST_SYMBOLS 16
#define STEPS 2000000

static double surprise(double probability)
{
    return probability > 0 ? -probability * log2(probability) : 0;
}

/* The chance of `next` after `symbol`, if it is a copy with probability `rho` and else random. */
static double chance(unsigned symbols, double rho, unsigned symbol, unsigned next)
{
    return (1 - rho) / symbols + (symbol == next ? rho : 0);
}

static double entropy_of_copy(unsigned symbols, double rho)
{
    return surprise(chance(symbols, rho, 0, 0)) +
           (symbols - 1) * surprise(chance(symbols, rho, 0, 1));
}

/* The side symbols are a hidden Markov chain, whose entropy rate has no closed form. This follows
 * the belief in the source symbol along one long sequence. */
static double side_entropy_rate(unsigned symbols, double rho_space, double rho_time)
{
    if (rho_time == 0)
        return log2(symbols);
    dsc_rng rng = dsc_rng_make(0, DSC_FOR_SOURCE);
    double belief[MOST_SYMBOLS] = {1};
    double sum = 0;
    for (long step = 0; step < STEPS; step++) {
        double drawn = (dsc_rng_draw(&rng) + 0.5) * 0x1p-32;
        unsigned seen = 0;
        for (unsigned symbol = 0; symbol < symbols; symbol++) {
            belief[symbol] = rho_time * belief[symbol] + (1 - rho_time) / symbols;
            const double expected = rho_space * belief[symbol] + (1 - rho_space) / symbols;
            sum += surprise(expected);
            seen = drawn > 0 && expected > 0 ? symbol : seen;
            drawn -= expected;
        }
        const double total = rho_space * belief[seen] + (1 - rho_space) / symbols;
        for (unsigned symbol = 0; symbol < symbols; symbol++)
            belief[symbol] *= chance(symbols, rho_space, symbol, seen) / total;
    }
    return sum / STEPS;
}

dsc_status dsc_markov_entropy(int bits, double rho_space, double rho_time,
                              dsc_source_entropy *entropy)
{
    DSC_TRY(dsc_check_range("bits", bits, 1, 4));
    DSC_TRY(dsc_check_range("rho_space", rho_space, 0, 1));
    DSC_TRY(dsc_check_range("rho_time", rho_time, 0, 1));
    const unsigned symbols = 1U << bits;
    entropy->alone = entropy_of_copy(symbols, rho_time);
    const double joint = entropy->alone + entropy_of_copy(symbols, rho_space);
    entropy->one_step = fmax(joint - entropy_of_copy(symbols, rho_space * rho_time), 0);
    entropy->rate =
        fmin(fmax(joint - side_entropy_rate(symbols, rho_space, rho_time), 0), entropy->one_step);
    return DSC_OK;
}

double dsc_stay_entropy(double stay_0, double stay_1)
{
    const double changes = 2 - stay_0 - stay_1;
    return changes > 0 ? ((1 - stay_1) * dsc_binary_entropy(stay_0) +
                          (1 - stay_0) * dsc_binary_entropy(stay_1)) /
                             changes
                       : 0;
}
