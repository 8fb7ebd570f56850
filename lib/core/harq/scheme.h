/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The interface of a HARQ scheme: an encoder of redundancy versions (RVs), and a decoder that
 * combines them and chooses the next. It is independent of the protocol that carries the RVs, so
 * the two-way link in mac/ and the paper's adaptation in broadcast/ share it. */
#ifndef DSC_HARQ_SCHEME_H
#define DSC_HARQ_SCHEME_H

#include <gnuradio/dsc/core/station.h>

#include "base/pool.h"
#include "harq/frame_lengths.h"
#include "harq/redundancy_version.h"
#include "harq/scheme_labels.h"
#include "mapping/demapper.h"
#include "sources/source_model.h"

/* Which codes the two ends must both build. */
typedef struct {
    dsc_link_scheme scheme;
    dsc_frame_lengths lengths;
    dsc_generators generators;
} dsc_code_choice;

/* In both tables of functions, `state` is zeroed memory of the stated size. It is released even if
 * init() failed. */
typedef struct {
    size_t size;
    dsc_status (*init)(void *state, const dsc_code_choice *codes, dsc_pool *pool);
    void (*release)(void *state);
    /* Sets the RV's number of symbols from its other fields, or fails if they are impossible. */
    dsc_status (*measure)(const void *state, dsc_rv *rv);
    /* Returns the RV's symbols, which stay valid until the next call. */
    const dsc_complex *(*encode)(void *state, const dsc_rv *rv, const uint8_t *bits);
} dsc_sending;

typedef struct {
    dsc_receiver_settings common;
    dsc_code_choice codes;
    size_t processes;    /* HARQ processes: the frames that can be open at once */
    size_t most_symbols; /* in a burst that carries several RVs, or 0 */
    size_t workers;
    dsc_fixed_rate fixed;
} dsc_receiving_settings;

/* A user's policy in place of the selector, as in dsc_override. Zeros force nothing. */
typedef struct {
    dsc_link_mode mode;
    bool shaped;
    long symbols;
    bool has_design;
    unsigned design;
} dsc_forcing;

/* What the receiver knows when it chooses a frame's next RV. */
typedef struct {
    bool is_new;               /* nothing of the frame has been received; the window sets this */
    const dsc_reception *side; /* the frame's exact side information, or NULL */
    dsc_forecast forecast;     /* the source model's estimate of the frame's entropy, or NAN */
    double price;              /* the cost of one more round of feedback, in symbols */
    size_t room;               /* the most symbols wanted; a fixed-length code may exceed it */
    unsigned lag;              /* as in dsc_outcome */
    bool may_pause;            /* the protocol can wait out a channel that is too poor */
    double haste; /* from 0 to 1: how much airtime to spend so that it decodes sooner */
    dsc_forcing forcing;
} dsc_rv_constraints;

/* One attempt to decode a frame, after a new RV or new side information. */
typedef struct {
    size_t process;          /* its HARQ process */
    dsc_rv rv;               /* it has no symbols if only the side information is new */
    dsc_reception reception; /* its arrays stay valid until learn() has returned */
    bool can_get_more;       /* a failure costs only a retransmission, so it may abort early */
    uint8_t *bits;
    dsc_report report;
    bool is_hurried; /* it was asked for in haste, and so with more than it needs */
    bool may_wait;   /* if it is too short to decode, no decoder need try */
} dsc_try;

/* Each open frame has a HARQ process, numbered from 0, in which its RVs are combined. */
typedef struct {
    size_t size;
    dsc_status (*init)(void *state, const dsc_receiving_settings *settings, dsc_pool *pool);
    void (*release)(void *state);
    dsc_status (*measure)(const void *state, dsc_rv *rv); /* as the sender's */
    /* Chooses the form of a frame's next RV. False if it is better to send nothing yet. */
    bool (*plan)(const void *state, size_t process, const dsc_rv_constraints *constraints,
                 dsc_rv *rv);
    /* Improves the modem's channel estimate over a whole burst, whose first RV is `first`. The
     * gains stay valid until the next call. NULL if the decoder does this itself. */
    const dsc_complex *(*refine_gains)(void *state, const dsc_rv *first,
                                       const dsc_reception *reception, size_t symbols,
                                       dsc_noise_estimate from_pilots);
    /* Adds the RV to its process's soft buffer. */
    void (*combine)(void *state, dsc_try *attempt);
    /* Runs on several threads at once, so it may change only the process and the worker's state. */
    void (*decode)(const void *state, size_t worker, dsc_try *attempt);
    /* Updates the predictors from a result. False if the frame's entropy was far from its
     * forecast. */
    bool (*learn)(void *state, const dsc_try *attempt);
    /* Updates the CQI predictor from known symbols, such as a probe's. */
    void (*observe_probe)(void *state, size_t symbols, unsigned lag, const dsc_report *report);
    /* Tells it of a long burst as a whole, from a protocol that can top up a frame many times.
     * Returns by what share a burst's capacity deviates from its forecast. NULL if it has no use
     * for that. */
    double (*observe_burst)(void *state, const dsc_report *report);
    /* Empties a process for its next frame. */
    void (*forget)(void *state, size_t process);
} dsc_receiving;

typedef struct {
    const char *name;
    /* True for incremental redundancy, which has a code for each of dsc_frame_lengths, and can
     * buffer a frame until its side information is ready. False for Chase combining. */
    bool is_rateless;
    const dsc_sending *sending;
    const dsc_receiving *receiving;
    const dsc_mode_label *modes;
    int mode_count;                    /* including DSC_SILENT */
    dsc_link_mode first_mode;          /* of a sender that has had no feedback yet */
    long longest_chosen_frame;         /* in bits, where the user leaves that to the sender */
    const dsc_code_maker *maker;       /* of a code from codes/table.inc, or NULL */
    const dsc_rate_compatible *family; /* of one that `is_rateless` */
} dsc_harq;

extern const dsc_sending dsc_chase_sending, dsc_incremental_sending;
extern const dsc_receiving dsc_chase_receiving, dsc_incremental_receiving;

/* NULL if there is no such scheme. */
const dsc_harq *dsc_harq_of(dsc_link_scheme scheme);

/* The frame length for an offer that leaves it to the sender. */
long dsc_frame_bits_for(const dsc_offer *offer);

/* Fails unless the scheme exists and has that mode. Every scheme has DSC_SILENT. */
dsc_status dsc_check_link_mode(dsc_link_scheme scheme, dsc_link_mode mode);

static inline dsc_link_mode dsc_mode_of_rv(const dsc_harq *scheme, const dsc_rv *rv)
{
    return scheme->is_rateless
               ? (dsc_link_mode)dsc_uniform_of(rv->form.increment.stretch.modulation)
               : rv->form.attempt.mode;
}

#endif
