/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What it should cost to get a frame through, retransmissions included.
 *
 * An attempt supplies a share of its frame: the capacity at its SNR over the capacity at its
 * mode's threshold. Attempts decode together once their shares add up to 1. Costs are in symbols
 * for each source bit. */
#ifndef DSC_HARQ_SELECTOR_AIRTIME_MODEL_H
#define DSC_HARQ_SELECTOR_AIRTIME_MODEL_H

#include "harq/chase/combiner.h"
#include "harq/selector/thresholds.h"

typedef struct {
    dsc_thresholds table;
    double margin_db;
    double waterfall_db;  /* the odds of success grow by a factor of e over this */
    double retry_penalty; /* what a retransmission costs beyond its symbols */
    int modes;            /* those below this are allowed */
} dsc_airtime_model;

/* Without the margin. */
double dsc_chance_of_success(const dsc_airtime_model *model, dsc_link_mode mode,
                             dsc_condition condition);

/* The cheapest request, as in dsc_feedback, for a frame that has failed after `count` modes were
 * heard. */
int dsc_cheapest_retry(const dsc_airtime_model *model, const dsc_heard *heard, int count,
                       dsc_condition condition, double *cost);

/* Source bits for each symbol, if new frames are sent in `mode`. Silence has the rate below which
 * it is better to wait. */
double dsc_expected_rate(const dsc_airtime_model *model, dsc_link_mode mode,
                         dsc_condition condition);

#endif
