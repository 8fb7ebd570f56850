/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The CQI predictor for incremental redundancy. It tracks the noise power, SNR and fading, and
 * chooses the constellation of the next transmission. */
#ifndef DSC_HARQ_INCREMENTAL_CHANNEL_OUTLOOK_H
#define DSC_HARQ_INCREMENTAL_CHANNEL_OUTLOOK_H

#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/link.h>

#include "channel/capacity.h"
#include "harq/incremental/design_chart.h"
#include "mapping/demapper.h"

/* Start from {0}, and then set `fixed`. */
typedef struct {
    dsc_modulation fixed; /* the user's constellation, or DSC_NO_MODULATION to adapt */
    dsc_noise_estimate noise;
    bool has_pilots;
    double fading, seen;            /* from 0 (AWGN) to 1 (Rayleigh); symbols observed so far */
    double recent_db, doubt, drift; /* Kalman filter: SNR, its variance, process noise */
    double usual_db;                /* long-term mean SNR */
    double recent_miss, usual_miss; /* mean squared errors of recent_db and usual_db */
} dsc_channel_outlook;

typedef struct {
    dsc_modulation modulation;
    dsc_bit_channel bit;
} dsc_prospect;

/* Merges a blind noise estimate with earlier ones that agree, since a short transmission gives a
 * poor one. Returns the pooled noise power. */
double dsc_outlook_pool_noise(dsc_channel_outlook *outlook, dsc_noise_estimate heard);
/* Adds the pilots' noise estimate. Call it before the RVs of a burst whose gains were estimated. */
void dsc_outlook_hear_pilots(dsc_channel_outlook *outlook, dsc_noise_estimate from_pilots);

/* Builds the shared capacity tables. Call it before dsc_outlook_prospect(). */
void dsc_outlook_prepare(void);

void dsc_outlook_observe(dsc_channel_outlook *outlook, const dsc_report *report, size_t symbols);

/* The MCS choice: the constellation with the highest BICM capacity at the predicted SNR less the
 * margin, and the channel that its coded bits will see. */
dsc_prospect dsc_outlook_prospect(const dsc_channel_outlook *outlook, double margin_db);

#endif
