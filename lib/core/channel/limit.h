/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What information theory allows. Entropies and capacities are in bits. */
#ifndef DSC_CHANNEL_LIMIT_H
#define DSC_CHANNEL_LIMIT_H

#include <gnuradio/dsc/core/channel.h>

#include "base/internal.h"

DSC_INTERNAL double dsc_binary_entropy(double probability);

/* Of a source of symbols as dsc_source_set_symbols() makes it, given its side information. */
typedef struct {
    double alone;    /* the entropy rate with no side information */
    double rate;     /* the conditional entropy rate: the true limit */
    double one_step; /* given only this side symbol and the source symbol before, as in the paper */
} dsc_source_entropy;

DSC_INTERNAL dsc_status dsc_markov_entropy(int bits, double rho_space, double rho_time,
                                           dsc_source_entropy *entropy);

/* Of bits as dsc_source_set_stays() makes them. */
DSC_INTERNAL double dsc_stay_entropy(double stay_0, double stay_1);

/* The capacity of a symbol against Es/N0, with equally likely points and known gains. On fading it
 * is the mean over the gains. */
typedef struct dsc_limit dsc_limit;

/* `modulation` is one of the incremental code's, or "gaussian". The channel's SNR is not used. */
DSC_INTERNAL dsc_status dsc_limit_create(const char *modulation,
                                         const dsc_channel_settings *channel, dsc_limit **limit);
DSC_INTERNAL void dsc_limit_destroy(dsc_limit *limit);

DSC_INTERNAL double dsc_limit_capacity(const dsc_limit *limit, double snr_db);

/* The least Es/N0 that carries `bits` on each symbol. Fails if there is none within +-100 dB. */
DSC_INTERNAL dsc_status dsc_limit_snr_db(const dsc_limit *limit, double bits, double *snr_db);

/* One stream's part in carrying a frame. */
typedef struct {
    const dsc_limit *limit;
    double symbols;
    double gain_db; /* over the SNR in question */
} dsc_share;

/* The least Es/N0 at which `count` streams together carry `bits`. */
DSC_INTERNAL dsc_status dsc_shared_limit_snr_db(const dsc_share *shares, size_t count, double bits,
                                                double *snr_db);

#endif
