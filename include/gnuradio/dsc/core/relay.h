/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The code of a source, or of a relay that extracts and forwards: two BPSK symbols for each bit. */
#ifndef DSC_CORE_RELAY_H
#define DSC_CORE_RELAY_H

#include <gnuradio/dsc/core/code.h>

typedef struct {
    long frame_bits; /* up to 500,000 */
    int doping;      /* every this many bits that are sent, one is the accumulator's */
    bool at_relay;
    /* For the source's decoder alone: the chance that a 0, or a 1, is followed by the same. */
    double stay_0, stay_1;
} dsc_relay_settings;

/* The source's: 10,000 bits, doping 1, no memory. */
DSC_FUNCTION dsc_relay_settings dsc_relay_defaults(void);

DSC_FUNCTION dsc_status dsc_relay_create(const dsc_relay_settings *settings, dsc_code **code);

#endif
