/* What a scheme fills in to run on the adaptive link. The window, acknowledgements, probes and
 * delivery in order are the same for all, and are in sender.c and receiver.c. */
#ifndef DSC_LINK_LINK_SCHEME_H
#define DSC_LINK_LINK_SCHEME_H

#include <gnuradio/dsc/core/link.h>

#include "base/pool.h"

typedef struct {
    uint8_t *bits;
    size_t count;
    unsigned attempts;
    uint64_t sent_as; /* the sequence of the last attempt */
    uint8_t request;  /* as in dsc_feedback, until it has been met */
    uint8_t last_request;
    unsigned design, next_mark; /* incremental */
} dsc_held_frame;

/* How new frames are to be sent. */
typedef struct {
    dsc_link_mode mode;
    bool forced; /* the mode holds for repeats too */
    unsigned design, size;
} dsc_order;

/* Each `state` is zeroed memory of the stated size, and is released even if init failed. */
typedef struct {
    size_t size;
    dsc_status (*init)(void *state, long frame_bits, dsc_pool *pool);
    void (*release)(void *state);
    dsc_order (*first_order)(const void *state);
    dsc_status (*check)(const dsc_feedback *feedback);
    /* Fills in the header's mode and the scheme's own fields, and returns the number of symbols. */
    size_t (*encode)(void *state, dsc_order order, dsc_held_frame *frame, dsc_header *header,
                     const dsc_complex **symbols);
} dsc_sending;

/* An open frame is known by its place in the window. */
typedef struct {
    size_t size;
    dsc_status (*init)(void *state, const dsc_receiver_settings *settings, dsc_pool *pool);
    void (*release)(void *state);
    size_t (*most_symbols)(const void *state);
    /* Fails if the header is impossible. */
    dsc_status (*count_symbols)(const void *state, const dsc_header *header, size_t *symbols);
    dsc_report (*decode)(void *state, size_t place, const dsc_header *header,
                         const dsc_reception *reception, uint8_t *bits);
    void (*hear_probe)(void *state, const dsc_header *header, const dsc_report *report);
    uint8_t (*request)(const void *state, size_t place);
    /* `side` is that of the next new frame, or NULL. */
    dsc_order (*order)(const void *state, const dsc_reception *side);
    void (*forget)(void *state, size_t place);
} dsc_receiving;

extern const dsc_sending dsc_dsttcm_sending, dsc_incremental_sending;
extern const dsc_receiving dsc_dsttcm_receiving, dsc_incremental_receiving;

/* Fails unless the scheme exists and has that mode, or silence. */
dsc_status dsc_check_link_mode(dsc_link_scheme scheme, dsc_link_mode mode);

#endif
