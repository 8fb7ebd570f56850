/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The correlation noise model of Wyner-Ziv coding: a sample is a mixture of two logistics, and a
 * chance that it equals its side sample. The LLRs of its bits and its likeliest value both follow
 * from that. */
#ifndef DSC_SOURCES_PICTURE_MIXTURE_H
#define DSC_SOURCES_PICTURE_MIXTURE_H

#include "base/cpu.h"
#include "sources/picture/plane_order.h"
#include "sources/picture/tile.h"

typedef struct {
    dsc_strip centre[DSC_PEAKS], sharpness[DSC_PEAKS]; /* which is 1 / the logistic's scale */
    dsc_strip weight[DSC_PEAKS], unchanged, side;
} dsc_mixture;

/* What follows once the samples' levels are known. */
typedef struct {
    dsc_strip value; /* the mean within the level */
    dsc_strip miss;  /* that, less the mixture's own mean */
    dsc_strip bits;  /* the level's cross-entropy */
} dsc_hindsight;

/* The highest level and level 0 take all that lies beyond, as a sensor clips. */
typedef struct {
    float top;
    const float *edges; /* the lower one of each level, or NULL if all are a half below it */
} dsc_level_scale;

typedef struct {
    void (*form)(const dsc_surroundings *found, const dsc_judgement *judged, dsc_mixture *mixture);
    /* The gradient of the levels' cross-entropy, in nats. */
    void (*criticise)(const dsc_surroundings *found, const dsc_judgement *judged,
                      const dsc_strip *levels, dsc_level_scale scale, dsc_judgement *gradient);
    /* Log-likelihood ratios, positive for 1, of the digit's Gray-coded bits from the highest.
     * `lowest` is the least level that the higher digits allow. */
    void (*ratios)(const dsc_mixture *mixture, const dsc_strip *lowest, dsc_digit digit,
                   dsc_level_scale scale, dsc_strip *ratios);
    void (*look_back)(const dsc_mixture *mixture, const dsc_strip *levels, dsc_level_scale scale,
                      bool is_exact, dsc_hindsight *hindsight);
    /* In bits, of so many strips of ratios. */
    float (*entropy)(const dsc_strip *ratios, int count);
} dsc_mixture_kernels;

DSC_DECLARE_KERNELS(dsc_mixture_kernels, dsc_mixture);

#endif
