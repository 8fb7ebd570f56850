/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The entropy predictor: the next frame's conditional entropy, from those of earlier frames, when
 * the crossover of the side information is unknown. */
#ifndef DSC_HARQ_INCREMENTAL_ENTROPY_PREDICTOR_H
#define DSC_HARQ_INCREMENTAL_ENTROPY_PREDICTOR_H

#include "harq/incremental/schedule.h"

#include <stdbool.h>
#include <stdint.h>

/* Start from {0}. */
typedef struct {
    uint64_t frames;
    double level;        /* log of the entropy per source bit */
    double unsteadiness; /* its variance between frames, beyond sampling noise */
} dsc_entropy_predictor;

/* The entropy of a frame of `bits`, including its CRC. */
dsc_belief dsc_expected_entropy(const dsc_entropy_predictor *predictor, double bits);

/* Learns from a decoded frame. False if its entropy jumped by more than sampling noise explains. */
bool dsc_entropy_observe(dsc_entropy_predictor *predictor, double entropy, double bits);

#endif
