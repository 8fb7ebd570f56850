/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tools/density.h"

#include "channel/entropy.h"

#include <math.h>

static double error_of_bin(int bin)
{
    return 1 / (1 + exp(0.9 * sinh(bin / 8.5)));
}

static dsc_split split_of(const dsc_density_rules *rules, double error, double mass)
{
    const double entropy = dsc_binary_entropy(error);
    uint8_t bin = 0;
    while (bin < DSC_BINS - 2 && rules->entropy[bin + 1] > entropy)
        bin++;
    const double upper =
        fmin((rules->entropy[bin] - entropy) / (rules->entropy[bin] - rules->entropy[bin + 1]), 1);
    return (dsc_split){bin, (float)(mass * (1 - upper)), (float)(mass * upper)};
}

void dsc_density_rules_init(dsc_density_rules *rules)
{
    for (int bin = 0; bin < DSC_BINS; bin++)
        rules->entropy[bin] = dsc_binary_entropy(error_of_bin(bin));
    for (int i = 0; i < DSC_BINS; i++) {
        for (int j = 0; j < DSC_BINS; j++) {
            const double p = error_of_bin(i);
            const double q = error_of_bin(j);
            const double differ = p * (1 - q) + q * (1 - p);
            const double once = i == j ? 0.5 : 1; /* each pair is visited in one order */
            rules->at_check[i][j] = split_of(rules, differ, once);
            rules->at_bit[i][j][0] = split_of(rules, p * q / (1 - differ), once * (1 - differ));
            rules->at_bit[i][j][1] = split_of(rules, p * (1 - q) / differ, once * differ);
        }
    }
}

static void add_split(dsc_density *density, dsc_split split, double mass)
{
    density->mass[split.bin] += mass * split.lower;
    density->mass[split.bin + 1] += mass * split.upper;
}

void dsc_density_add_errors(const dsc_density_rules *rules, dsc_density *density, double error,
                            double mass)
{
    add_split(density, split_of(rules, error, 1), mass);
}

void dsc_density_add(dsc_density *sum, const dsc_density *part, double weight)
{
    for (int bin = 0; bin < DSC_BINS; bin++)
        sum->mass[bin] += weight * part->mass[bin];
}

double dsc_density_entropy(const dsc_density_rules *rules, const dsc_density *density)
{
    double entropy = 0;
    for (int bin = 0; bin < DSC_BINS; bin++)
        entropy += density->mass[bin] * rules->entropy[bin];
    return entropy;
}

/* Rounding would otherwise grow with every power, and tiny masses become denormal. */
static dsc_density normalised(dsc_density density)
{
    double total = 0;
    for (int bin = 0; bin < DSC_BINS; bin++)
        total += density.mass[bin];
    for (int bin = 0; bin < DSC_BINS; bin++)
        density.mass[bin] = density.mass[bin] / total + 1e-30;
    return density;
}

static double pair_mass(const dsc_density *a, const dsc_density *b, int i, int j)
{
    return a->mass[i] * b->mass[j] + a->mass[j] * b->mass[i];
}

/* What is owed to each bin and to the next. Sums that do not overlap in memory are far quicker. */
typedef double two_bins __attribute__((vector_size(2 * sizeof(double))));

static void owe(two_bins *owed, const dsc_split *split, double mass)
{
    owed[split->bin] += mass * (two_bins){split->lower, split->upper};
}

static void pay(dsc_density *density, const two_bins *owed)
{
    for (int bin = 0; bin + 1 < DSC_BINS; bin++) {
        density->mass[bin] += owed[bin][0];
        density->mass[bin + 1] += owed[bin][1];
    }
}

/* In both of these, the inner loop runs over the message that decides the bin. */
dsc_density dsc_density_at_check(const dsc_density_rules *rules, const dsc_density *a,
                                 const dsc_density *b)
{
    two_bins owed[DSC_BINS] = {{0}};
    for (int i = 0; i < DSC_BINS; i++)
        for (int j = 0; j <= i; j++)
            owe(owed, &rules->at_check[i][j], pair_mass(a, b, i, j));
    dsc_density result = {{0}};
    pay(&result, owed);
    return normalised(result);
}

dsc_density dsc_density_at_bit(const dsc_density_rules *rules, const dsc_density *a,
                               const dsc_density *b)
{
    two_bins agreeing[DSC_BINS] = {{0}};
    two_bins differing[DSC_BINS] = {{0}};
    for (int j = 0; j < DSC_BINS; j++) {
        for (int i = j; i < DSC_BINS; i++) {
            const double mass = pair_mass(a, b, i, j);
            owe(agreeing, &rules->at_bit[i][j][0], mass);
            owe(differing, &rules->at_bit[i][j][1], mass);
        }
    }
    dsc_density result = {{0}};
    pay(&result, agreeing);
    pay(&result, differing);
    return normalised(result);
}

dsc_density dsc_density_repeat(const dsc_density_rules *rules, dsc_density_rule *rule,
                               dsc_density start, dsc_density each, unsigned count)
{
    for (; count > 0; count /= 2) {
        if (count % 2 == 1)
            start = rule(rules, &start, &each);
        if (count > 1)
            each = rule(rules, &each, &each);
    }
    return start;
}
