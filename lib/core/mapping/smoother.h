/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Channel tracking: follows a slowly changing complex gain through noisy measurements on a regular
 * grid.
 *
 * It is a Kalman smoother whose slope takes a random walk. The variance of that walk, its process
 * noise, is the one that best predicts the measurements, so a steady gain is averaged long and a
 * fading one briefly. */
#ifndef DSC_MAPPING_SMOOTHER_H
#define DSC_MAPPING_SMOOTHER_H

#include "base/complex.h"
#include "base/pool.h"

typedef struct {
    dsc_complex *sums; /* in: the gain times its weight, plus noise; out: the gain */
    float *weights;    /* the energy of the known symbols behind each sum */
    struct dsc_smoother_step *steps;
} dsc_smoother;

/* The caller checks the pool. */
void dsc_smoother_allocate(dsc_smoother *smoother, size_t most_blocks, dsc_pool *pool);

typedef struct {
    double
        evidence; /* the log of how much likelier the measurements are with such a gain than none */
    /* The noise power by how far each measurement was from its forecast, and their number. */
    double noise_power, measurements;
} dsc_smoothing;

dsc_smoothing dsc_smooth(const dsc_smoother *smoother, size_t blocks, double noise_power);

/* After smoothing, the gain of each of the `length` symbols of a block. */
void dsc_smoother_gains(const dsc_smoother *smoother, size_t blocks, size_t block, size_t length,
                        dsc_complex *gains);

#endif
