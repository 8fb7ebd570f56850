/* What the next transmission on the incremental link can expect of the channel. */
#ifndef DSC_LINK_INCREMENTAL_CHANNEL_OUTLOOK_H
#define DSC_LINK_INCREMENTAL_CHANNEL_OUTLOOK_H

#include <gnuradio/dsc/core/decoder.h>
#include <gnuradio/dsc/core/link.h>

#include "model/capacity.h"

/* Start from {0}. */
typedef struct {
    dsc_capacity_curve curves[DSC_MAX_SYMBOL_BITS + 1];
    unsigned fixed_bits;               /* or 0 to choose */
    double noise_power, noise_symbols; /* the estimate, and how many symbols it rests on */
    double fading, seen;
    double recent_db, doubt, drift; /* a Kalman filter's level, its variance, and a step's */
    double usual_db;
    double recent_miss, usual_miss; /* mean squares by which each of the two has been wrong */
} dsc_channel_outlook;

typedef struct {
    unsigned symbol_bits;
    double capacity; /* of a coded bit */
} dsc_prospect;

void dsc_outlook_init(dsc_channel_outlook *outlook, unsigned fixed_bits);

/* A short transmission says little of the noise, so this pools estimates that agree. */
double dsc_outlook_pool_noise(dsc_channel_outlook *outlook, double noise_power, size_t symbols);

void dsc_outlook_observe(dsc_channel_outlook *outlook, const dsc_report *report, size_t symbols);

dsc_prospect dsc_outlook_prospect(const dsc_channel_outlook *outlook, double margin_db);

#endif
