/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A perceptron of two hidden layers, which judges a sample's surroundings. The last unit of each
 * layer is always 1, and so serves as the next one's bias. */
#ifndef DSC_SOURCES_PICTURE_NETWORK_H
#define DSC_SOURCES_PICTURE_NETWORK_H

#include "base/cpu.h"
#include "sources/picture/tile.h"

#define DSC_WEIGHTS                                                                                \
    (DSC_FIRST_LAYER * DSC_FEATURES + DSC_SECOND_LAYER * DSC_FIRST_LAYER +                         \
     DSC_OUTPUTS * DSC_SECOND_LAYER)

/* Layer by layer, with a row for each unit. */
typedef struct {
    alignas(64) float at[DSC_WEIGHTS];
} dsc_weights;

typedef struct {
    dsc_strip first[DSC_FIRST_LAYER], second[DSC_SECOND_LAYER];
    dsc_judgement outputs;
} dsc_activity;

/* Kingma and Ba's "Adam: A Method for Stochastic Optimization". Start from {0}. */
typedef struct {
    dsc_weights gradient, mean, power;
    double steps;
} dsc_adam;

typedef struct {
    void (*run)(const dsc_weights *weights, const dsc_strip *features, dsc_activity *activity);
    /* Backpropagation, which adds to the gradient. */
    void (*blame)(const dsc_weights *weights, const dsc_strip *features,
                  const dsc_activity *activity, const dsc_judgement *by_outputs,
                  dsc_weights *gradient);
    /* Uses the gradient up. */
    void (*descend)(dsc_weights *weights, dsc_adam *adam, float rate);
} dsc_network_kernels;

DSC_DECLARE_KERNELS(dsc_network_kernels, dsc_network);

#endif
