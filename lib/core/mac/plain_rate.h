/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An estimate of the link's throughput without side information, in source bits per symbol of both
 * directions. A transfer's summary shows it as the baseline. */
#ifndef DSC_MAC_PLAIN_RATE_H
#define DSC_MAC_PLAIN_RATE_H

#include <math.h>
#include <stddef.h>

/* Measured by `gr_dsc compare` with no side information: the fraction of Shannon capacity that the
 * link reaches from 0 to 28 dB, and its highest throughput, with 1024QAM. */
#define DSC_PLAIN_SHARE 0.87
#define DSC_PLAIN_CEILING 9.3

/* Start from {0}. */
typedef struct {
    double bits, symbols;
} dsc_plain_rate;

static inline void dsc_plain_rate_add(dsc_plain_rate *rate, double snr_db, size_t symbols)
{
    const double capacity = log2(1 + pow(10, snr_db / 10));
    rate->bits += (double)symbols * fmin(DSC_PLAIN_SHARE * capacity, DSC_PLAIN_CEILING);
    rate->symbols += (double)symbols;
}

static inline double dsc_plain_rate_of(const dsc_plain_rate *rate)
{
    return rate->bits / rate->symbols;
}

#endif
