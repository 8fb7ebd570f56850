/* The frames that a receiver has open. It combines each one's pieces until the CRC passes, and
 * delivers in order. */
#ifndef DSC_LINK_WINDOW_H
#define DSC_LINK_WINDOW_H

#include "base/crew.h"
#include "link/link_scheme.h"

/* The most tries at once. An answer at the usual rate holds about as many. */
#define DSC_MOST_TRIES 32

typedef struct {
    dsc_delivery so_far;
    uint8_t *bits;
} dsc_open_frame;

/* Start from {0}. */
typedef struct {
    const dsc_receiving *receiving;
    void *state; /* the scheme's */
    dsc_crew *crew;
    size_t frame_bits, places;
    dsc_open_frame *open;
    uint64_t next;  /* to be delivered */
    uint64_t begun; /* none from this one on has been heard */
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
                             dsc_reception *reception);

/* Begins a try from its piece and reception, for a frame within the window that is not decoded.
 * False if the frame must wait for its side information. */
bool dsc_window_hear(dsc_window *window, dsc_try *attempt);
/* Completes tries at different frames. The results do not depend on the number of workers. */
void dsc_window_decode(const dsc_window *window, dsc_try *tries, size_t count);

/* The next frame, decoded or not. One that was never heard is guessed from `side`. */
dsc_delivery dsc_window_deliver(dsc_window *window, const dsc_reception *side);

#endif
