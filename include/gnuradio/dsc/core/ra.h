/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Non-systematic repeat-accumulate codes on BPSK, for two senders with correlated sources. */
#ifndef DSC_CORE_RA_H
#define DSC_CORE_RA_H

#include <gnuradio/dsc/core/code.h>

#define DSC_MAX_DEGREE 64

/* The fraction of the nodes that has each degree from 1. They sum to 1. */
typedef struct {
    double fraction[DSC_MAX_DEGREE + 1];
} dsc_degrees;

typedef struct {
    long frame_bits;
    dsc_degrees variable_degrees, check_degrees;
    double doping_rate; /* source bits over those plus known doping bits; 1 for none */
    bool first_accumulator;
    int inner_doping; /* every this many bits sent, one is the accumulator's; 0 for none */
    bool second;      /* the other sender's graph */
} dsc_ra_settings;

/* The row of the paper's Table 1 for the least crossover that is not below `crossover`, or else
 * for the highest. `rate` is "1/3", "0.475" or "compression". */
DSC_FUNCTION dsc_status dsc_ra_preset(const char *rate, double crossover,
                                      dsc_ra_settings *settings);

DSC_FUNCTION dsc_status dsc_ra_create(const dsc_ra_settings *settings, dsc_code **code);

#endif
