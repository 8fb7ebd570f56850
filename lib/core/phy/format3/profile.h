/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Link adaptation of air format 3's overhead. Each end tells the other which profile it hears well,
 * so that preamble, pilots and the coding of messages shrink as the SNR rises. */
#ifndef DSC_PHY_FORMAT3_PROFILE_H
#define DSC_PHY_FORMAT3_PROFILE_H

#include <stddef.h>

#define DSC_PROFILES 4
#define DSC_MOST_ROBUST 0

/* A message's CRC-16, and the zeros that end its convolutional code. */
#define DSC_MESSAGE_TRAILER 22
/* The pulse is cut off this many symbols before a burst's first symbol, and after its last. */
#define DSC_RAMP 4

typedef struct {
    double least_snr_db;
    size_t chirp, beacon;  /* symbols: the beacon is the chirp, and then the header among pilots */
    size_t cell;           /* the payload has one pilot in so many symbols */
    size_t guard;          /* silence at the end, for filters that hold samples back */
    size_t coded_in_three; /* coded bits for three of a message, two to a symbol */
    unsigned generators;   /* how many of the code's take turns */
} dsc_profile;

extern const dsc_profile dsc_profiles[DSC_PROFILES];

/* The shortest that suits the SNR. */
unsigned dsc_profile_for(double snr_db);

size_t dsc_message_symbols(const dsc_profile *profile, size_t bits);

/* From the first symbol of the beacon to the last of the payload. */
size_t dsc_occupied_symbols(const dsc_profile *profile, size_t payload);
size_t dsc_guard_symbols(const dsc_profile *profile, size_t payload);
/* With its ramps and guard. */
size_t dsc_burst_symbols(const dsc_profile *profile, size_t payload);

#endif
