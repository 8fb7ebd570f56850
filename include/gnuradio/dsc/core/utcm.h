/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Trellis-coded modulation aided by a unity-rate code, for sources of symbols with memory. */
#ifndef DSC_CORE_UTCM_H
#define DSC_CORE_UTCM_H

#include <gnuradio/dsc/core/code.h>

typedef struct {
    int bits;        /* in a source symbol, 1 to 4 */
    long frame_bits; /* a multiple of those */
    /* The two correlations choose the generators. A decoder that is given its crossover also
     * takes rho_time as true. A rho_time of 0 gives the variant with no source decoder. */
    double rho_space, rho_time;
    bool gray;             /* labels, and not the paper's natural ones */
    bool paper_schedule;   /* 5 iterations of 15 inner passes, not 40 of one */
    const int *generators; /* as for DSTTCM; a count of 0 takes them from the paper's table */
    size_t generator_count;
} dsc_utcm_settings;

/* 2 bits, 12,000 in a frame, both correlations 0.8, Gray labels. */
DSC_FUNCTION dsc_utcm_settings dsc_utcm_defaults(void);

DSC_FUNCTION dsc_status dsc_utcm_create(const dsc_utcm_settings *settings, dsc_code **code);

#endif
