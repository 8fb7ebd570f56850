/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Context modelling for a tile's samples. Two linear predictors make the first guesses at each, and
 * the rest of what is seen tells the network how far to trust them. */
#ifndef DSC_SOURCES_PICTURE_CONTEXT_FEATURES_H
#define DSC_SOURCES_PICTURE_CONTEXT_FEATURES_H

#include "base/cpu.h"
#include "sources/picture/canvas.h"
#include "sources/picture/plane_order.h"
#include "sources/picture/regression.h"
#include "sources/picture/tile.h"

#define DSC_NEIGHBOURS 16
#define DSC_JOINT_TERMS 43
#define DSC_EARLIER_CHANNELS 2

typedef struct {
    dsc_regression spatial; /* interpolates the neighbours */
    dsc_regression joint;   /* corrects that with the side information and the earlier channels */
} dsc_linear_model;

/* What a channel of a pixel tells the next: its value less each of three things. */
typedef struct {
    float miss, detail, change; /* the prediction, the interpolation, and the moved side sample */
} dsc_trace;

typedef struct {
    const dsc_canvas *canvas;
    const dsc_batch *batch;
    const dsc_linear_model *linear;
    const dsc_trace *earlier[DSC_EARLIER_CHANNELS]; /* for each pixel of the batch, or NULL */
    bool of_side; /* the side picture stands in for the one being decoded */
} dsc_view;

/* The regressions' terms, each with room for the target. */
typedef struct {
    dsc_strip spatial[DSC_NEIGHBOURS + 4], joint[DSC_JOINT_TERMS + 1];
    dsc_strip mean;      /* of the nearest neighbours, which the spatial terms are taken from */
    dsc_strip roughness; /* of the neighbours */
} dsc_terms;

typedef struct {
    /* `indices` are of pixels in the batch. */
    void (*extract)(const dsc_view *view, const uint32_t indices[DSC_TILE], dsc_terms *terms,
                    dsc_surroundings *found);
    /* For samples that turned out to have those values. `joint` may be NULL. */
    void (*add_examples)(dsc_terms *terms, const dsc_surroundings *found, const dsc_strip *values,
                         dsc_products *spatial, dsc_products *joint);
} dsc_context_features_kernels;

DSC_DECLARE_KERNELS(dsc_context_features_kernels, dsc_context_features);

#endif
