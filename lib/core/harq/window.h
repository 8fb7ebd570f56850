/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receive window of selective-repeat hybrid ARQ, which both protocols use. Each open frame has
 * a HARQ process that combines its redundancy versions (RVs) until the CRC passes. Frames are
 * delivered in order. */
#ifndef DSC_HARQ_WINDOW_H
#define DSC_HARQ_WINDOW_H

#include "base/thread_pool.h"
#include "harq/scheme.h"

typedef struct {
    dsc_delivery so_far;
    uint8_t *bits;
    const dsc_harq *scheme; /* of the RVs in its process, or NULL */
    bool awaits_side;       /* it has an RV, but no side information to decode with yet */
} dsc_open_frame;

/* Start from {0}. */
typedef struct {
    const dsc_harq *scheme;
    const dsc_receiving *receiving;
    void *state;                  /* the scheme's */
    const dsc_harq *other_scheme; /* see dsc_window_add_scheme() */
    void *other_state;
    size_t frame_bits, processes;
    bool waits_for_side; /* a frame is not decoded until its exact side information is ready */
    dsc_open_frame *open;
    dsc_thread_pool *thread_pool;
    struct dsc_try_task *tries; /* the decodings under way, in the order in which they began */
    size_t try_count;
    bool has_got_more; /* a retransmission has come, so feedback works and early abort is safe */
    bool is_hurried, may_wait; /* the protocol sets these, for each dsc_try */
    uint64_t next;             /* the frame that is delivered next */
    uint64_t begun;            /* nothing has been received of this frame or any later one */
    uint64_t steady_frames;    /* decoded since the source's entropy last jumped */
} dsc_window;

/* Even one that failed must be released. */
dsc_status dsc_window_init(dsc_window *window, const dsc_receiving_settings *settings,
                           dsc_pool *pool);
void dsc_window_release(const dsc_window *window);

/* Adds a second scheme, whose RVs the window takes and plans after dsc_window_turn(), until it is
 * turned back. A frame that changes its scheme starts afresh. No decoding may be under way. */
dsc_status dsc_window_add_scheme(dsc_window *window, const dsc_receiving_settings *settings,
                                 dsc_pool *pool);
void dsc_window_turn(dsc_window *window);

static inline size_t dsc_window_process(const dsc_window *window, uint64_t frame)
{
    return (size_t)(frame % window->processes);
}

/* Only for a frame within the window. */
static inline dsc_delivery *dsc_window_frame(const dsc_window *window, uint64_t frame)
{
    return &window->open[dsc_window_process(window, frame)].so_far;
}

/* True also of a frame that has been delivered. */
bool dsc_window_is_decoded(const dsc_window *window, uint64_t frame);

static inline bool dsc_window_awaits_side(const dsc_window *window, uint64_t frame)
{
    return window->open[dsc_window_process(window, frame)].awaits_side;
}

/* Chooses the next RV for the frame and bits that `rv` names. False if it is better to wait. */
bool dsc_window_plan(const dsc_window *window, dsc_rv_constraints constraints, dsc_rv *rv);

/* Refines the channel gains of a burst whose first RV is `first`, unless they are exact. */
void dsc_window_refine_gains(const dsc_window *window, const dsc_rv *first, size_t symbols,
                             dsc_noise_estimate from_pilots, dsc_reception *reception);

/* Combines an RV and starts to decode its frame, which must be open and not already being decoded.
 * False if the frame must wait for its side information instead. */
bool dsc_window_begin_try(dsc_window *window, dsc_rv rv, dsc_reception reception);
bool dsc_window_tries_are_done(const dsc_window *window);
/* Waits for the decodings, and returns how many passed. It learns from them in the order in which
 * they began, so no result depends on the number of threads. */
size_t dsc_window_finish_tries(dsc_window *window);

/* Takes a frame that was decoded elsewhere. False if it is outside the window, or is there. */
bool dsc_window_put_decoded(dsc_window *window, uint64_t frame, const uint8_t *bits, size_t count);

/* Delivers the next frame, decoded or not. If none of it was received, its bits are hard decisions
 * on `side`. No decoding may be under way. */
dsc_delivery dsc_window_deliver(dsc_window *window, const dsc_reception *side);

#endif
