/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The policy `goodput`. Its haste, from 0 to 1, is how much airtime the HARQ scheme spends to make
 * decoding quicker. That rises while the air waits for the decoders, and otherwise falls. Decoding
 * takes no simulated time, so there it stays 0. Times are in seconds. */
#ifndef DSC_MAC_HASTE_H
#define DSC_MAC_HASTE_H

#include <stdbool.h>

/* Start from {0}. */
typedef struct {
    double level;
    /* Of the latest request: when it went, and how long its exchange takes if nothing waits. */
    double asked_at, least;
    double hidden; /* so much waiting need not have held up the air */
    /* Since then: how long frames were being decoded, and how long a burst waited for that. */
    double decoded_for, waited;
    bool is_decoding;
    double noted_at, waiting_from;
} dsc_haste;

/* Call it before each step of work. `waiting_from` is when the step begins to hold up the link, or
 * INFINITY if it does not wait for the decoders. */
void dsc_haste_note_step(dsc_haste *haste, double now, bool is_decoding, double waiting_from);

/* The level for a request that goes now. */
double dsc_haste_now(const dsc_haste *haste, double now);

/* Keeps that level. `airtime` is of the answer. Unless the request `is_ahead` of earlier frames'
 * decoding, the link is starting or ending, and could not use the air meanwhile. */
void dsc_haste_note_request(dsc_haste *haste, double now, double round_trip, double airtime,
                            bool is_ahead);

#endif
