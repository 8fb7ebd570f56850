/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sizes of hybrid ARQ's increments, for a frame whose need is uncertain. Asking for too much
 * wastes the rest, and asking for too little costs a round of feedback. Amounts are information, in
 * bits. */
#ifndef DSC_HARQ_INCREMENTAL_SCHEDULE_H
#define DSC_HARQ_INCREMENTAL_SCHEDULE_H

/* The logarithm of an amount, as far as it is known. */
typedef struct {
    double mean, variance;
} dsc_belief;

/* What a try that fails costs: so many bits, and a share of what it was tried with. */
typedef struct {
    double bits, share;
} dsc_price;

typedef struct {
    double total; /* to try with next */
    double waste; /* the overshoot and the prices that are still to be expected */
} dsc_next_try;

/* For a frame that has failed with `had`, or is new with 0. No need is taken to pass `most`. */
dsc_next_try dsc_schedule_try(dsc_belief need, double had, double most, dsc_price price);

#endif
