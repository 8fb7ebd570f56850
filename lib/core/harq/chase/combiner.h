/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hybrid ARQ with soft combining: decodes a frame from all its attempts together.
 *
 * Attempts in one mode are the same symbols, and are added by maximal-ratio (Chase) combining.
 * Different modes are different codes of the same bits, so their decoders take turns, each with
 * what the others found as its prior. */
#ifndef DSC_HARQ_CHASE_COMBINER_H
#define DSC_HARQ_CHASE_COMBINER_H

#include <gnuradio/dsc/core/decoder.h>

#include "base/cpu.h"
#include "base/pool.h"
#include "base/row.h"
#include "harq/chase/mode_set.h"

/* A further mode replaces the one that was heard worst. */
#define DSC_KEPT_MODES 3

typedef struct {
    dsc_link_mode mode;
    double snr; /* as a ratio, summed over the attempts in that mode */
    bool has_partial;
} dsc_heard;

/* The attempts in one mode, as if they were one with a noise power of 1. */
typedef struct {
    dsc_complex *symbols;
    float *gains;
} dsc_mode_sum;

/* What is kept of a frame that has failed so far. */
typedef struct {
    dsc_heard heard[DSC_KEPT_MODES];
    dsc_mode_sum sums[DSC_KEPT_MODES];
    int count;
    unsigned failures;
    double crossover, entropy; /* the latest estimates, as in dsc_report */
} dsc_attempts;

typedef struct {
    const dsc_mode_set *modes;
    dsc_decoder *decoder[DSC_LINK_MODES];
    dsc_isa isa;
    bool fixed_point;
    size_t rows;
    dsc_row *side, *prior, *posterior;
    dsc_row *extrinsic[DSC_KEPT_MODES];
    dsc_complex *symbols, *gains;
} dsc_combiner;

/* After one more attempt at `snr`. A partial one counts as the even rise with the same capacity. */
dsc_heard dsc_hear_more(dsc_heard heard, double snr, bool partial);

/* Where an attempt in `mode` would be kept: `count` for a new place. */
int dsc_place_for_mode(const dsc_heard *heard, int count, dsc_link_mode mode);

/* The caller checks the pool. */
void dsc_attempts_allocate(dsc_attempts *attempts, const dsc_mode_set *modes, dsc_pool *pool);

/* Start from {0}. */
dsc_status dsc_combiner_init(dsc_combiner *combiner, const dsc_mode_set *modes, bool fixed_point,
                             dsc_pool *pool);
/* As dsc_decoder_be_thrifty(). */
void dsc_combiner_be_thrifty(const dsc_combiner *combiner, bool is_thrifty);
void dsc_combiner_release(const dsc_combiner *combiner);

/* Decodes one more attempt. The report describes its channel, and the result of all.
 * `usual_crossover` is that of recent frames, or 0. */
dsc_report dsc_combiner_decode(const dsc_combiner *combiner, dsc_attempts *attempts,
                               dsc_attempt attempt, const dsc_reception *reception,
                               double usual_crossover, uint8_t *bits);

#endif
