/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the same link would carry of a file with no side information, in source bits for each symbol
 * of both directions. It lets a summary set a transfer beside the ordinary way. */
#ifndef DSC_MAC_PLAIN_RATE_H
#define DSC_MAC_PLAIN_RATE_H

#include <math.h>
#include <stddef.h>

/* From `gr_dsc compare`'s link with no side information: its share of Shannon's capacity from 0 to
 * 28 dB, and the most that it gets from 1024QAM. */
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
