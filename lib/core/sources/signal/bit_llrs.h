/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's belief in a sample, and the LLRs of its bits. The error of a guess is a mixture of
 * Gaussians, whose widths are fixed multiples of the guess's scale and whose weights are learned.
 */
#ifndef DSC_SOURCES_SIGNAL_BIT_LLRS_H
#define DSC_SOURCES_SIGNAL_BIT_LLRS_H

#include "base/random.h"

#define DSC_ERROR_WIDTHS 7

typedef struct {
    double centre, scale; /* in levels; the scale is the mean size of the error */
} dsc_guess;

typedef struct {
    double weights[DSC_ERROR_WIDTHS];
    double top; /* it and level 0 take all that lies beyond, as a sensor clips */
} dsc_error_shape;

/* Once, before any other. */
void dsc_bit_llrs_prepare(void);

/* `doubt` is the share that stays with a broad shape, for errors unlike these. */
void dsc_fit_error_shape(dsc_error_shape *shape, const dsc_guess *guesses, const double *levels,
                         size_t count, double doubt);

/* Log-likelihood ratios, positive for 1, of the digit's Gray-coded bits from the highest. `known`
 * is the level's bits below `lowest_plane`. */
void dsc_digit_ratios(const dsc_error_shape *shape, dsc_guess guess, uint32_t known,
                      int lowest_plane, int planes, float *ratios);

/* The level's cross-entropy. */
double dsc_level_bits(const dsc_error_shape *shape, dsc_guess guess, double level);
/* The mean of the belief within the level. */
double dsc_mean_in_level(const dsc_error_shape *shape, dsc_guess guess, double level);

uint32_t dsc_draw_level(const dsc_error_shape *shape, dsc_guess guess, dsc_rng *rng);

#endif
