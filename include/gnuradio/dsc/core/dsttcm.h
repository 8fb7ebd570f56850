/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Distributed source coding with turbo trellis-coded modulation. */
#ifndef DSC_CORE_DSTTCM_H
#define DSC_CORE_DSTTCM_H

#include <gnuradio/dsc/core/code.h>

#include <stdbool.h>

typedef struct {
    int mode; /* source bits per symbol, 1 to 4 */
    long frame_bits;
    bool punctured; /* leave one systematic bit of each symbol to the side information */
    /* Parity checks h0 (the feedback) to h_mode, with bit 0 for D^0, up to 64 states.
     * A count of 0 selects the mode's default. */
    const int *generators;
    size_t generator_count;

    /* Either of the next two gives the rate-compatible form, which is mode 1's encoder punctured to
     * any length. `punctured` is then not used, and `mode` only sets the length, if that is 0. */
    long frame_symbols;     /* rounded up to a multiple of 16 */
    const char *modulation; /* as in dsc_incremental_settings; NULL is "qpsk" */
    /* What to choose its trellis and its share of systematic bits for, or 0 to go by the rate. */
    double crossover;
} dsc_dsttcm_settings;

/* Mode 1, punctured, 12,000 bits. */
DSC_FUNCTION dsc_dsttcm_settings dsc_dsttcm_defaults(void);

DSC_FUNCTION dsc_status dsc_dsttcm_create(const dsc_dsttcm_settings *settings, dsc_code **code);

#endif
