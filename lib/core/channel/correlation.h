/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The correlation channel between source and side information, and its estimation.
 *
 * Each source bit has a side value s: +-1 for a side bit, between for a soft one, 0 for none. Its
 * prior mean, P(1) - P(0), is correlation * s, where correlation = 1 - 2 * crossover. */
#ifndef DSC_CHANNEL_CORRELATION_H
#define DSC_CHANNEL_CORRELATION_H

#include "base/cpu.h"
#include "base/row.h"

/* Padding has the side value +-DSC_KNOWN_BIT, which makes it certain at the least correlation. */
#define DSC_KNOWN_BIT 1e12F
#define DSC_LEAST_CORRELATION 1e-9

/* What one iteration's posteriors say. Known bits are left out. */
typedef struct {
    double slope;            /* of the frame's log-likelihood against the correlation */
    double information;      /* Fisher's, about the correlation */
    double full_information; /* the same if every bit were decoded */
    double agreement;        /* sum of s times the decided bit as +-1 */
    double weight;           /* sum of s * s */
    double doubt;            /* sum of the posteriors' variances */
} dsc_evidence;

typedef struct {
    /* Replaces log-likelihood ratios by side values. NaN becomes 0. */
    void (*soften)(dsc_row *values, size_t rows);
    /* Adds independent evidence, of mean factor * other, to each mean. A factor of -1 takes it out.
     */
    void (*merge)(dsc_row *means, const dsc_row *other, float factor, size_t rows);
    /* The priors of 0 and of 1, as [rows][2]. */
    void (*to_beliefs)(const dsc_row *side, float correlation, size_t rows, dsc_row *beliefs);
    /* The logarithms of their ratios in fixed point, positive for 1. */
    void (*to_ratios)(const dsc_row *side, float correlation, size_t rows, dsc_fixed_row *ratios);
    /* In bits. */
    double (*entropy)(const dsc_row *side, size_t rows, float correlation);
    /* The same of the bits that the posteriors decide, which is more if the side values misled. */
    double (*cross_entropy)(const dsc_row *side, const dsc_row *posterior_means, size_t rows);
    dsc_evidence (*weigh)(const dsc_row *side, const dsc_row *posterior_means, size_t rows,
                          float correlation);
} dsc_correlation_kernels;

DSC_DECLARE_KERNELS(dsc_correlation_kernels, dsc_correlation);

/* Never quite 0, so that padding stays certain. */
double dsc_correlation_of(double crossover);

/* Where estimation starts. */
double dsc_first_correlation(void);

/* The estimate for the next iteration. */
double dsc_refine_correlation(double correlation, const dsc_evidence *evidence, int iteration);

/* What earlier frames suggest of the correlation. A variance of 0 says nothing. */
typedef struct {
    double correlation, variance;
} dsc_expectation;

/* The same with an expectation, which steadies it while the frame itself says little. */
double dsc_refine_expected(double correlation, const dsc_evidence *evidence,
                           dsc_expectation expected);

/* The correlation between the side information and the decided bits. */
double dsc_counted_correlation(const dsc_evidence *evidence);

#endif
