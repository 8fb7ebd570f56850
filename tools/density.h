/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Densities of the messages in belief propagation.
 *
 * A message of a given size is wrong with a known probability, so a density needs only the sizes.
 * One that falls between two bins is shared so that its entropy is kept. */
#ifndef DSC_TOOLS_DENSITY_H
#define DSC_TOOLS_DENSITY_H

#include <stdint.h>

#define DSC_BINS 32

typedef struct {
    double mass[DSC_BINS];
} dsc_density;

typedef struct {
    uint8_t bin;
    float lower, upper; /* the mass for that bin and the next */
} dsc_split;

typedef struct {
    double entropy[DSC_BINS];
    dsc_split at_check[DSC_BINS][DSC_BINS], at_bit[DSC_BINS][DSC_BINS][2];
} dsc_density_rules;

void dsc_density_rules_init(dsc_density_rules *rules);

/* Adds messages that are wrong with probability `error`. */
void dsc_density_add_errors(const dsc_density_rules *rules, dsc_density *density, double error,
                            double mass);
void dsc_density_add(dsc_density *sum, const dsc_density *part, double weight);
double dsc_density_entropy(const dsc_density_rules *rules, const dsc_density *density);

/* What two messages give together at a check, and at a bit. Both have a total mass of 1. */
typedef dsc_density dsc_density_rule(const dsc_density_rules *rules, const dsc_density *a,
                                     const dsc_density *b);
dsc_density_rule dsc_density_at_check, dsc_density_at_bit;

/* `start` with `count` messages like `each`. */
dsc_density dsc_density_repeat(const dsc_density_rules *rules, dsc_density_rule *rule,
                               dsc_density start, dsc_density each, unsigned count);

#endif
