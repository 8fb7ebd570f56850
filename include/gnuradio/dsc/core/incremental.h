/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A rate-compatible code that sends parity first: more symbols extend a frame, and repeat nothing.
 */
#ifndef DSC_CORE_INCREMENTAL_H
#define DSC_CORE_INCREMENTAL_H

#include <gnuradio/dsc/core/code.h>

#define DSC_MAX_FRAME_SYMBOLS 4000000

typedef struct {
    long frame_bits;
    long frame_symbols; /* rounded up to a multiple of 16 */
    /* "bpsk", "qpsk", "8psk", "16qam", "32qam", "64qam", "256qam" or "1024qam"; or one of the four
     * square ones after "shaped-" */
    const char *modulation;
    double crossover; /* a hint that chooses the degrees, or NAN for none */
    /* Take a design of higher degrees, if there is one for the hint and the rate. It needs about
     * 0.1 dB less, and decodes more slowly. */
    bool heavy;
} dsc_incremental_settings;

/* 12,000 bits on 12,000 QPSK symbols, with no hint. */
DSC_FUNCTION dsc_incremental_settings dsc_incremental_defaults(void);
DSC_FUNCTION dsc_status dsc_incremental_create(const dsc_incremental_settings *settings,
                                               dsc_code **code);

#endif
