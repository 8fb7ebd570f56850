/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The rate model: the mutual information, in bits, that a frame needs in order to decode. It is the
 * frame's entropy over the code design's efficiency, plus a finite-length penalty, corrected by
 * what earlier frames needed. */
#ifndef DSC_HARQ_INCREMENTAL_DEMAND_H
#define DSC_HARQ_INCREMENTAL_DEMAND_H

#include "codes/incremental/design.h"
#include "harq/incremental/schedule.h"

/* Learned correction factors: one common to all designs, and one for each. */
typedef struct {
    dsc_belief common, own[DSC_DESIGNS];
} dsc_demand;

void dsc_demand_init(dsc_demand *demand);

dsc_belief dsc_demand_need(const dsc_demand *demand, unsigned design, dsc_belief entropy);

/* Learns from a frame whose need lay between `failed` (0 if it never failed) and `passed` bits. */
void dsc_demand_learn(dsc_demand *demand, unsigned design, double entropy, double failed,
                      double passed);

#endif
