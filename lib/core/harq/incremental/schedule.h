/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses HARQ increment sizes when the information that a frame needs is uncertain. Too large an
 * increment wastes airtime, and too small a one costs a round of feedback. Amounts are mutual
 * information, in bits. */
#ifndef DSC_HARQ_INCREMENTAL_SCHEDULE_H
#define DSC_HARQ_INCREMENTAL_SCHEDULE_H

/* An uncertain amount: the mean and variance of its natural logarithm. */
typedef struct {
    double mean, variance;
} dsc_belief;

/* The cost of a failed decoding: `bits`, plus `share` times the amount that it was tried with. */
typedef struct {
    double bits, share;
} dsc_price;

typedef struct {
    double total; /* the cumulative amount at which to decode next */
    double waste; /* expected overshoot plus expected cost of failures */
} dsc_next_try;

/* `had` is the amount at which the frame last failed, or 0 if it is new. The need is assumed not to
 * exceed `most`. */
dsc_next_try dsc_schedule_try(dsc_belief need, double had, double most, dsc_price price);

#endif
