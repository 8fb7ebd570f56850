/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How much information, in bits, a frame needs. It is the frame's entropy over its design's
 * efficiency, plus a finite-length penalty, and corrected by what earlier frames have needed. */
#ifndef DSC_HARQ_INCREMENTAL_DEMAND_H
#define DSC_HARQ_INCREMENTAL_DEMAND_H

#include "codes/incremental/design.h"
#include "harq/incremental/schedule.h"

/* Factors on the need: one for what all designs share, and one for each. */
typedef struct {
    dsc_belief common, own[DSC_DESIGNS];
} dsc_demand;

void dsc_demand_init(dsc_demand *demand);

dsc_belief dsc_demand_need(const dsc_demand *demand, unsigned design, dsc_belief entropy);

/* From a frame of that entropy, which failed with one amount, or 0, and passed with the other. */
void dsc_demand_learn(dsc_demand *demand, unsigned design, double entropy, double failed,
                      double passed);

#endif
