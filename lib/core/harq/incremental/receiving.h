/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The HARQ receiver for incremental redundancy. receiving.c combines and decodes, and choices.c
 * chooses the next redundancy version. */
#ifndef DSC_HARQ_INCREMENTAL_RECEIVING_H
#define DSC_HARQ_INCREMENTAL_RECEIVING_H

#include "base/thread_pool.h"
#include "channel/correlation.h"
#include "harq/incremental/cqi_predictor.h"
#include "harq/incremental/design_chart.h"
#include "harq/incremental/entropy_predictor.h"
#include "harq/incremental/increments.h"
#include "harq/incremental/rate_model.h"
#include "harq/scheme.h"
#include "mapping/gain_refiner.h"

/* The state of a frame that has been received in part. Entropy and information are in bits. */
typedef struct {
    unsigned design, failures;
    dsc_modulation modulation; /* of the latest increment */
    double bits, coded_bits;   /* source bits, and coded bits received */
    double entropy;            /* known, or as the decoder estimates it */
    bool is_entropy_known;
    double information, failed_with; /* mutual information: now, and at the last failure */
    bool is_short;                   /* too short to be tried */
} dsc_progress;

typedef struct {
    dsc_soft_buffer heard; /* its sequence has no structure while it is empty, and then no memory */
    size_t next_row;       /* where the next increment starts */
    dsc_progress progress;
} dsc_growing_frame;

typedef struct {
    dsc_code_ladder ladder;
    dsc_decoder *decoders[DSC_LENGTH_STEPS][DSC_MAX_THREADS]; /* for each worker */
    dsc_isa isa;
    const dsc_selector *selector;
    dsc_fixed_rate fixed;
    dsc_modulation modulation; /* the user's, or DSC_NO_MODULATION to adapt */
    bool exact_side;
    dsc_row *likelihoods, *side;
    dsc_gain_refiner refiner;
    dsc_expectation expected;
    dsc_cqi_predictor cqi;
    dsc_entropy_predictor source;
    dsc_rate_model rate_model;
    dsc_growing_frame *open; /* for each HARQ process */
    /* Soft buffers that no frame has. The latest is taken first, so few are ever touched. */
    dsc_soft_buffer *spare;
    size_t spare_count;
} dsc_incremental_receiver;

static inline dsc_decoder *dsc_decoder_for(const dsc_incremental_receiver *self, size_t bits,
                                           size_t worker)
{
    return self->decoders[dsc_ladder_step(&self->ladder, bits)][worker];
}

/* The window counts padding up to the longest code. This recounts it for the frame's own code. */
static inline dsc_reception dsc_fitted_reception(const dsc_incremental_receiver *self,
                                                 const dsc_reception *reception, size_t bits)
{
    dsc_reception own = *reception;
    own.padding = dsc_increments_for(&self->ladder, bits)->code->frame_bits - bits;
    return own;
}

/* choices.c: how the rate model rates a frame of that design, with that entropy for each bit and
 * that capacity for each coded bit. */
dsc_rating dsc_rating_of(const dsc_incremental_receiver *self, unsigned design, double entropy,
                         double capacity);

/* True if a fade has left the frame so short that it would almost surely fail. */
bool dsc_is_too_short(const dsc_incremental_receiver *self, const dsc_progress *progress);

/* The `plan` of dsc_receiving. */
bool dsc_incremental_plan(const void *state, size_t process, const dsc_rv_constraints *constraints,
                          dsc_rv *rv);

#endif
