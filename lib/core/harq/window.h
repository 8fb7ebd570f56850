/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receive window of selective-repeat hybrid ARQ: the frames that are open. It combines each
 * one's pieces until the CRC passes, and delivers in order. */
#ifndef DSC_HARQ_WINDOW_H
#define DSC_HARQ_WINDOW_H

#include "base/crew.h"
#include "harq/link_scheme.h"

typedef struct {
    dsc_delivery so_far;
    uint8_t *bits;
} dsc_open_frame;

/* Start from {0}. */
typedef struct {
    const dsc_receiving *receiving;
    void *state; /* the scheme's */
    size_t frame_bits, places;
    dsc_open_frame *open;
    dsc_crew *crew;
    struct dsc_try_task *tries; /* that have begun, in that order */
    size_t try_count;
    bool has_got_more; /* of some frame, which shows that the sender hears requests */
    uint64_t next;     /* to be delivered */
    uint64_t begun;    /* none from this one on has been heard */
} dsc_window;

/* Even one that failed must be released. */
dsc_status dsc_window_init(dsc_window *window, const dsc_receiving_settings *settings,
                           dsc_pool *pool);
void dsc_window_release(const dsc_window *window);

static inline size_t dsc_window_place(const dsc_window *window, uint64_t frame)
{
    return (size_t)(frame % window->places);
}

/* Only for a frame within the window. */
static inline dsc_delivery *dsc_window_frame(const dsc_window *window, uint64_t frame)
{
    return &window->open[dsc_window_place(window, frame)].so_far;
}

/* True also of a frame that has been delivered. */
bool dsc_window_is_decoded(const dsc_window *window, uint64_t frame);

/* If its gains are rough, improves them for a transmission that begins with the piece `first`. */
void dsc_window_refine_gains(const dsc_window *window, const dsc_piece *first, size_t symbols,
                             dsc_noise_estimate from_pilots, dsc_reception *reception);

/* Hears a piece of a frame that is within the window, not decoded and not being tried, and gives
 * the frame to the workers. False if it must wait for its side information instead. */
bool dsc_window_begin_try(dsc_window *window, dsc_piece piece, dsc_reception reception);
bool dsc_window_tries_are_done(const dsc_window *window);
/* Waits for them, and learns from them in the order in which they began. So no result depends on
 * the number of workers. Returns how many passed. */
size_t dsc_window_finish_tries(dsc_window *window);

/* Only while no try is under way. The next frame, decoded or not. One that was never heard is
 * guessed from `side`. */
dsc_delivery dsc_window_deliver(dsc_window *window, const dsc_reception *side);

#endif
