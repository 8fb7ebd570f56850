/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The CQI predictor for incremental redundancy. It tracks the noise power, SNR and fading, and
 * chooses the constellation of the next transmission. */
#ifndef DSC_HARQ_INCREMENTAL_CQI_PREDICTOR_H
#define DSC_HARQ_INCREMENTAL_CQI_PREDICTOR_H

#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/link.h>

#include "channel/capacity.h"
#include "harq/incremental/design_chart.h"
#include "harq/incremental/fade_history.h"
#include "mapping/demapper.h"

/* Start from {0}. */
typedef struct {
    dsc_noise_estimate noise;
    bool has_pilots;
    double fading, seen;            /* from 0 (AWGN) to 1 (Rayleigh); symbols observed so far */
    double recent_db, doubt, drift; /* Kalman filter: SNR, its variance, process noise */
    double usual_db;                /* long-term mean SNR */
    double recent_miss, usual_miss; /* mean squared errors of recent_db and usual_db */
    dsc_fade_history fades;
} dsc_cqi_predictor;

typedef struct {
    dsc_modulation modulation;
    dsc_bit_channel bit;
} dsc_mcs_choice;

/* Merges a blind noise estimate with earlier ones that agree, since a short transmission gives a
 * poor one. Returns the pooled noise power. */
double dsc_cqi_pool_noise(dsc_cqi_predictor *predictor, dsc_noise_estimate heard);
/* Adds the pilots' noise estimate. Call it before the RVs of a burst whose gains were estimated. */
void dsc_cqi_observe_pilots(dsc_cqi_predictor *predictor, dsc_noise_estimate from_pilots);

/* Builds the shared capacity tables. Call it before dsc_cqi_choose_mcs(). */
void dsc_cqi_prepare(void);

void dsc_cqi_observe(dsc_cqi_predictor *predictor, const dsc_report *report, size_t symbols);

void dsc_cqi_observe_burst(dsc_cqi_predictor *predictor, const dsc_report *report);

/* The MCS choice: the constellation with the highest BICM capacity at the predicted SNR less the
 * margin, and the channel that its coded bits will see. A larger one must be better by the factor
 * `least_gain`. `fixed` is the user's, or DSC_NO_MODULATION. */
dsc_mcs_choice dsc_cqi_choose_mcs(const dsc_cqi_predictor *predictor, dsc_modulation fixed,
                                  double margin_db, double least_gain);

#endif
