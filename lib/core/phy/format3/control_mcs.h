/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The control MCS of air format 3: a preamble length, a pilot spacing and a code rate for headers
 * and messages. Each end asks the other for the one that suits its received SNR, so the overhead
 * shrinks as the SNR rises. */
#ifndef DSC_PHY_FORMAT3_CONTROL_MCS_H
#define DSC_PHY_FORMAT3_CONTROL_MCS_H

#include <stddef.h>

#define DSC_CONTROL_MCS_COUNT 4
#define DSC_MOST_ROBUST 0

/* Bits added to a message: the CRC-16, and the convolutional code's six tail bits. */
#define DSC_MESSAGE_TRAILER 22
/* The pulse is cut off this many symbols before a burst's first symbol, and after its last. */
#define DSC_RAMP 4

typedef struct {
    double least_snr_db;
    size_t chirp, preamble; /* symbols in the chirp, and in the whole preamble */
    size_t pilot_block;     /* the payload has one pilot in so many symbols */
    size_t guard;           /* symbols of trailing silence, to flush filters on the way */
    size_t coded_in_three;  /* coded bits for every three message bits */
    unsigned generators;    /* how many of the code's generators are used, in rotation */
} dsc_control_mcs;

extern const dsc_control_mcs dsc_control_mcs_table[DSC_CONTROL_MCS_COUNT];

/* The control MCS with the least overhead that works at this SNR. */
unsigned dsc_control_mcs_for(double snr_db);

size_t dsc_message_symbols(const dsc_control_mcs *mcs, size_t bits);

/* Symbols from the first of the preamble to the last of the payload, with pilots. */
size_t dsc_occupied_symbols(const dsc_control_mcs *mcs, size_t payload);
size_t dsc_guard_symbols(const dsc_control_mcs *mcs, size_t payload);
/* Symbols in the whole burst, with its ramps and guard. */
size_t dsc_burst_symbols(const dsc_control_mcs *mcs, size_t payload);

#endif
