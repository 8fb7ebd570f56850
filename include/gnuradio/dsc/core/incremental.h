/* A rate-compatible code that sends parity first: more symbols extend a frame, and repeat nothing.
 */
#ifndef DSC_CORE_INCREMENTAL_H
#define DSC_CORE_INCREMENTAL_H

#include <gnuradio/dsc/core/code.h>

#define DSC_MAX_FRAME_SYMBOLS 4000000

typedef struct {
    long frame_bits;
    long frame_symbols;     /* rounded up to a multiple of 16 */
    const char *modulation; /* "bpsk", "qpsk", "8psk", "16qam", "32qam" or "64qam" */
    double crossover;       /* a hint that chooses the degrees, or NAN for none */
} dsc_incremental_settings;

/* 12,000 bits on 12,000 QPSK symbols, with no hint. */
DSC_FUNCTION dsc_incremental_settings dsc_incremental_defaults(void);
DSC_FUNCTION dsc_status dsc_incremental_create(const dsc_incremental_settings *settings,
                                               dsc_code **code);

#endif
