/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Trains the network on a store of recent examples. The same serves a receiver as it decodes, and
 * the making of the weights that it starts from. */
#ifndef DSC_SOURCES_PICTURE_LEARNER_H
#define DSC_SOURCES_PICTURE_LEARNER_H

#include "base/pool.h"
#include "base/random.h"
#include "sources/picture/mixture.h"
#include "sources/picture/network.h"

/* The trained weights are kept as whole numbers of 1 / this. */
#define DSC_WEIGHT_STEPS 512

typedef struct {
    dsc_surroundings found;
    dsc_strip levels;
    dsc_level_scale scale;
} dsc_example;

typedef struct {
    dsc_weights weights;
    dsc_adam adam;
    const dsc_network_kernels *network;
    const dsc_mixture_kernels *mixture;
    dsc_rng rng;
    dsc_example *examples;
    size_t room, added;
} dsc_learner;

/* With the trained weights, and room for so many tiles of examples. NULL if the pool runs out. */
dsc_learner *dsc_learner_make(size_t room, dsc_isa isa, dsc_pool *pool);

/* To be filled in. It takes the place of the oldest. */
dsc_example *dsc_learner_new_example(dsc_learner *learner);

typedef struct {
    size_t steps, tiles_in_a_step;
    double first_rate, last_rate;
} dsc_lesson;

void dsc_learner_train(dsc_learner *learner, dsc_lesson lesson);

#endif
