/* The odds of a sample's next bit, given its higher ones.
 *
 * Two beliefs in the sample, that it is as predicted and that it equals its side sample, each give
 * opinions on which half of the remaining range holds it. Logistic regression weighs the opinions,
 * and so also learns how far to trust them. */
#ifndef DSC_SOURCES_PLANES_BIT_MIXER_H
#define DSC_SOURCES_PLANES_BIT_MIXER_H

#include "sources/planes/surroundings.h"

#define DSC_OPINIONS 4
#define DSC_FINENESSES 10

typedef struct {
    float centre, spread;
} dsc_belief;

typedef struct {
    float ratios[DSC_OPINIONS];
    int context;
} dsc_opinions;

typedef struct {
    float weights[DSC_FINENESSES * DSC_STILLNESSES][DSC_OPINIONS];
    float examples[DSC_FINENESSES * DSC_STILLNESSES];
} dsc_bit_mixer;

void dsc_bit_mixer_init(dsc_bit_mixer *mixer);

/* The sample is one of 2 << plane levels from `low`, out of 1 << depth. */
dsc_opinions dsc_form_opinions(dsc_belief predicted, dsc_belief unchanged, int stillness,
                               unsigned low, int plane, int depth);

/* A log-likelihood ratio, positive for 1. */
float dsc_mix(const dsc_bit_mixer *mixer, const dsc_opinions *opinions);
void dsc_bit_mixer_learn(dsc_bit_mixer *mixer, const dsc_opinions *opinions, bool bit);

#endif
