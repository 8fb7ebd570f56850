/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The rate model: the mutual information, in bits, that a frame needs in order to decode. It is the
 * frame's entropy over the code design's efficiency, plus a finite-length penalty, corrected by
 * what earlier frames needed. */
#ifndef DSC_HARQ_INCREMENTAL_RATE_MODEL_H
#define DSC_HARQ_INCREMENTAL_RATE_MODEL_H

#include "codes/incremental/design.h"
#include "harq/incremental/schedule.h"

typedef struct {
    unsigned kind; /* below DSC_DESIGNS; frames of one kind share a correction */
    double efficiency;
} dsc_rating;

/* Learned correction factors: one common to all frames, and one for each kind. */
typedef struct {
    dsc_belief common, own[DSC_DESIGNS];
} dsc_rate_model;

void dsc_rate_model_init(dsc_rate_model *rate_model);

dsc_belief dsc_rate_model_need(const dsc_rate_model *rate_model, dsc_rating rating,
                               dsc_belief entropy);

/* Learns from a frame whose need lay between `failed` (0 if it never failed) and `passed` bits. */
void dsc_rate_model_learn(dsc_rate_model *rate_model, dsc_rating rating, double entropy,
                          double failed, double passed);

#endif
