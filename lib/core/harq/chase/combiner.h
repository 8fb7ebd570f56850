/* SPDX-License-Identifier: GPL-3.0-or-later */
/* HARQ soft combining: decodes a frame from all its transmissions (attempts) together.
 *
 * Attempts in one mode repeat the same symbols, and are added by maximal-ratio (Chase) combining.
 * Different modes are different codes of the same bits, so their decoders exchange extrinsic
 * information, as in a turbo decoder. */
#ifndef DSC_HARQ_CHASE_COMBINER_H
#define DSC_HARQ_CHASE_COMBINER_H

#include <gnuradio/dsc/core/decoder.h>

#include "base/cpu.h"
#include "base/pool.h"
#include "base/row.h"
#include "harq/chase/mode_set.h"

/* Soft buffers for each frame, one to a mode. Each costs memory and a decoder run in every round. A
 * further mode replaces the one with the least SNR per bit. */
#define DSC_KEPT_MODES 3

typedef struct {
    dsc_link_mode mode;
    double snr; /* linear, summed over the attempts in that mode */
    bool has_partial;
} dsc_heard;

/* A soft buffer: the attempts in one mode, combined and scaled to a noise power of 1. */
typedef struct {
    dsc_complex *symbols;
    float *gains;
} dsc_mode_sum;

/* A HARQ process: what is kept of a frame that has failed so far. */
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

/* The combined SNR after one more attempt at linear `snr`. A partial attempt counts as the rise
 * over the whole frame that would add the same capacity. */
dsc_heard dsc_chase_combine(dsc_heard heard, double snr, bool partial);

/* The index of the soft buffer for an attempt in `mode`, or `count` if it opens a new one. */
int dsc_place_for_mode(const dsc_heard *heard, int count, dsc_link_mode mode);

/* The caller checks the pool. */
void dsc_attempts_allocate(dsc_attempts *attempts, const dsc_mode_set *modes, dsc_pool *pool);

/* Start from {0}. */
dsc_status dsc_combiner_init(dsc_combiner *combiner, const dsc_mode_set *modes, bool fixed_point,
                             dsc_pool *pool);
/* Turns early abort on or off in every mode's decoder: see dsc_decoder_set_early_abort(). */
void dsc_combiner_set_early_abort(const dsc_combiner *combiner, bool aborts_early);
void dsc_combiner_release(const dsc_combiner *combiner);

/* Combines one more attempt, and decodes. The report has this attempt's channel, and the result of
 * the combined decoding. `usual_crossover` is that of recent frames, or 0 if unknown. */
dsc_report dsc_combiner_decode(const dsc_combiner *combiner, dsc_attempts *attempts,
                               dsc_attempt attempt, const dsc_reception *reception,
                               double usual_crossover, uint8_t *bits);

#endif
