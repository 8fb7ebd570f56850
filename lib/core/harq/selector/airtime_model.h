/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The expected airtime of a frame under HARQ, retransmissions included.
 *
 * It models accumulated mutual information. Each attempt supplies a share of its frame: the
 * capacity at its SNR over the capacity at its mode's threshold. The frame decodes once the shares
 * add up to 1. Costs are in symbols per source bit. */
#ifndef DSC_HARQ_SELECTOR_AIRTIME_MODEL_H
#define DSC_HARQ_SELECTOR_AIRTIME_MODEL_H

#include "harq/chase/combiner.h"
#include "harq/selector/thresholds.h"

typedef struct {
    dsc_thresholds table;
    double margin_db;
    double waterfall_db;  /* SNR step that multiplies P(success) / P(failure) by e */
    double retry_penalty; /* what a retransmission costs beyond its symbols */
    int modes;            /* only modes numbered below this are used */
} dsc_airtime_model;

/* The probability that a single attempt decodes: a logistic curve about the threshold, with no
 * margin. */
double dsc_chance_of_success(const dsc_airtime_model *model, dsc_link_mode mode,
                             dsc_condition condition);

/* The cheapest retransmission, coded as a request of dsc_feedback, for a frame that has failed with
 * the `count` soft buffers in `heard`. */
int dsc_cheapest_retry(const dsc_airtime_model *model, const dsc_heard *heard, int count,
                       dsc_condition condition, double *cost);

/* Expected throughput, in source bits per symbol, if new frames are sent in `mode`. For DSC_SILENT
 * it is the throughput below which it is better to wait. */
double dsc_expected_rate(const dsc_airtime_model *model, dsc_link_mode mode,
                         dsc_condition condition);

#endif
