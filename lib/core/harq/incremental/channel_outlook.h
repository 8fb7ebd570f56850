/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Channel prediction for the incremental link: the SNR and fading of its next transmission. */
#ifndef DSC_HARQ_INCREMENTAL_CHANNEL_OUTLOOK_H
#define DSC_HARQ_INCREMENTAL_CHANNEL_OUTLOOK_H

#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/link.h>

#include "channel/capacity.h"
#include "harq/incremental/design_chart.h"
#include "mapping/demapper.h"

/* Start from {0}, but for `fixed`. */
typedef struct {
    dsc_modulation fixed; /* or DSC_NO_MODULATION to choose */
    dsc_noise_estimate noise;
    bool has_pilots;
    double fading, seen;
    double recent_db, doubt, drift; /* a Kalman filter's level, its variance, and a step's */
    double usual_db;
    double recent_miss, usual_miss; /* mean squares by which each of the two has been wrong */
} dsc_channel_outlook;

typedef struct {
    dsc_modulation modulation;
    dsc_bit_channel bit;
} dsc_prospect;

/* A short transmission says little of the noise, so this pools estimates that agree. */
double dsc_outlook_pool_noise(dsc_channel_outlook *outlook, dsc_noise_estimate heard);
/* Before the pieces of a transmission whose gains were estimated. */
void dsc_outlook_hear_pilots(dsc_channel_outlook *outlook, dsc_noise_estimate from_pilots);

/* Before the first prospect. */
void dsc_outlook_prepare(void);

void dsc_outlook_observe(dsc_channel_outlook *outlook, const dsc_report *report, size_t symbols);

dsc_prospect dsc_outlook_prospect(const dsc_channel_outlook *outlook, double margin_db);

#endif
