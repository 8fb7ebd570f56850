/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Soft demapping, and estimating the noise power that it needs. */
#ifndef DSC_MAPPING_DEMAPPER_H
#define DSC_MAPPING_DEMAPPER_H

#include <gnuradio/dsc/core/decoder.h>

#include "base/cpu.h"
#include "base/row.h"
#include "mapping/constellation.h"

/* Stands in for a noise power of zero. */
#define DSC_LEAST_NOISE 1e-30

/* Rows of 16 received symbols. One that is not finite, or whose gain is not, says nothing. */
typedef struct {
    const dsc_constellation *constellation;
    const dsc_complex *symbols;
    const dsc_complex *gains; /* or NULL for 1 */
    size_t rows;
} dsc_observation;

/* A sum over the symbols that were usable. */
typedef struct {
    double sum;
    double sum_of_squares; /* of gains only */
    double usable;
} dsc_power_sum;

typedef struct {
    /* The likelihoods, as [rows][dsc_likelihoods_of()], with 1 for the best and at least 1e-8 for
     * the rest. Output row i is from received row order[i], or i if that is NULL. Returns the
     * power of the gains. */
    dsc_power_sum (*demap)(const dsc_observation *observation, const uint32_t *order,
                           float noise_power, dsc_row *likelihoods);
    /* The expected squared distance to the point that was sent, over every stride-th row. */
    dsc_power_sum (*residual)(const dsc_observation *observation, size_t stride, float noise_power);
    /* Each symbol's mean in two parts and its mean energy, as [rows][3], for equally likely
     * points. */
    void (*moments)(const dsc_observation *observation, float noise_power, dsc_row *moments);
} dsc_demapper_kernels;

DSC_DECLARE_KERNELS(dsc_demapper_kernels, dsc_demapper);

typedef struct {
    double power;
    /* It is as good as from so many known symbols. Points that the noise blurs say far less. */
    double symbols;
} dsc_noise_estimate;

/* The most likely noise power for equally likely points. It needs no pilots and no decoding. */
dsc_noise_estimate dsc_estimate_noise(const dsc_observation *observation,
                                      const dsc_demapper_kernels *kernels);

/* Sets the report's snr_db and fading from its noise_power and the power of the gains. */
void dsc_describe_channel(const dsc_power_sum *gains, dsc_report *report);

#endif
