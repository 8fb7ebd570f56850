/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a constellation can carry, in bits for each symbol, with the gains known. */
#ifndef DSC_CHANNEL_CAPACITY_H
#define DSC_CHANNEL_CAPACITY_H

#include "mapping/modulation.h"

#define DSC_GAUSSIAN DSC_NO_MODULATION
#define DSC_CURVE_LOWEST_DB (-30)
#define DSC_CURVE_HIGHEST_DB 46 /* 1024QAM is full from about 42 */

/* On AWGN. `bitwise` is BICM's capacity, for a decoder that takes a label's bits as independent. */
double dsc_capacity_at(const dsc_constellation *constellation, double snr_db, bool bitwise);

/* At each whole dB, as logarithms, which interpolate well. */
typedef struct {
    bool is_gaussian;
    double logarithm[DSC_CURVE_HIGHEST_DB - DSC_CURVE_LOWEST_DB + 1];
} dsc_capacity_curve;

void dsc_capacity_curve_init(dsc_capacity_curve *curve, dsc_modulation modulation, bool bitwise);

double dsc_awgn_capacity(const dsc_capacity_curve *curve, double snr_db);
double dsc_rayleigh_capacity(const dsc_capacity_curve *curve, double snr_db);
/* The second for every SNR at once, to be read with the first. */
dsc_capacity_curve dsc_rayleigh_curve(const dsc_capacity_curve *curve);

#endif
