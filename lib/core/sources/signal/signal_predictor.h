/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receiver's side of the signal model: the LLRs of each digit, and digits back into samples.
 * Only the receiver has it, so it may differ between releases and between CPUs. */
#ifndef DSC_SOURCES_SIGNAL_SIGNAL_PREDICTOR_H
#define DSC_SOURCES_SIGNAL_SIGNAL_PREDICTOR_H

#include "base/thread_pool.h"
#include "sources/signal/pass_guesser.h"

typedef struct {
    const dsc_content *content;
    dsc_sides sides;
    dsc_pass_guesser guesser;
    dsc_track tracks[DSC_MAX_SIGNALS];
    int levels_begun; /* of the open group */
    double total_bits;

    dsc_signal_digit digit; /* the open one */
    float *ratios;
    uint8_t *bits;
    dsc_guess *guesses; /* for each sample of its pass, as is the next */
    uint32_t *known;
    dsc_forecast cqi[32]; /* for later digits, by their lowest plane; zeros until asked for */

    void *samples; /* a side's on their way in, and the block's on their way out */
    double *candidate;
    float *scratch;
    dsc_thread_pool *thread_pool; /* the caller may set it */
} dsc_signal_predictor;

/* The content must outlive it. */
dsc_status dsc_signal_predictor_init(dsc_signal_predictor *predictor, const dsc_content *content,
                                     dsc_pool *pool);

/* Sets `ratios`. Digits are opened in their order, each after the last was closed. */
void dsc_open_signal_digit(dsc_signal_predictor *predictor, const dsc_signal_digit *digit);
/* Takes `bits`. Returns the block's samples, if this completes them. */
dsc_span dsc_close_signal_digit(dsc_signal_predictor *predictor);

/* For the whole of a later digit of the open pass. */
dsc_forecast dsc_forecast_signal_digit(dsc_signal_predictor *predictor,
                                       const dsc_signal_digit *digit);

#endif
