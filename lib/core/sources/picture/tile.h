/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The model works on tiles of 64 samples. A strip holds one number for each. */
#ifndef DSC_SOURCES_PICTURE_TILE_H
#define DSC_SOURCES_PICTURE_TILE_H

#include <stdalign.h>

#define DSC_TILE 64

typedef struct {
    alignas(64) float at[DSC_TILE];
} dsc_strip;

/* The sizes of the network, and what its inputs and outputs stand for. */
#define DSC_FIRST_LAYER 32
#define DSC_SECOND_LAYER 32
#define DSC_FEATURES 64
#define DSC_GUESSES 7
#define DSC_HINTS 6
#define DSC_PEAKS 2

typedef struct {
    dsc_strip trust[DSC_PEAKS][DSC_GUESSES]; /* logits: a peak lies at a blend of the guesses */
    dsc_strip heed[DSC_HINTS];               /* plus so much of each hint */
    dsc_strip log_spread[DSC_PEAKS];         /* in units */
    dsc_strip second_peak, unchanged;        /* logits, against the first peak */
} dsc_judgement;

#define DSC_OUTPUTS ((int)(sizeof(dsc_judgement) / sizeof(dsc_strip)))

/* What the receiver knows round each sample before any of its bits. */
typedef struct {
    dsc_strip features[DSC_FEATURES];
    dsc_strip guesses[DSC_GUESSES]; /* at the sample, each less `base` */
    dsc_strip hints[DSC_HINTS];
    dsc_strip base; /* the interpolation of its neighbours */
    dsc_strip unit; /* how far off the neighbours' predictions were */
    dsc_strip side;
} dsc_surroundings;

#endif
