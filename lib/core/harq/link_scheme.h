/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a scheme fills in to run on the link: its fields on the air, its encoder, and its decoder
 * with its choices. Windows, acknowledgements and delivery in order are the same for all. */
#ifndef DSC_HARQ_LINK_SCHEME_H
#define DSC_HARQ_LINK_SCHEME_H

#include <gnuradio/dsc/core/station.h>

#include "base/fields.h"
#include "base/pool.h"
#include "harq/frame_lengths.h"
#include "harq/piece.h"
#include "harq/scheme_labels.h"
#include "mapping/demapper.h"
#include "sources/source_model.h"

typedef struct {
    const dsc_mode_label *modes;
    int mode_count; /* with DSC_SILENT */

    /* Air format 1, or zeros for a scheme that is not in it. Frame numbers read as those nearest to
     * `near_frame`. */
    dsc_burst_kind burst_kind;
    unsigned feedback_kind;
    size_t payload_step;
    bool (*is_wide)(const dsc_burst *burst); /* it needs the wide header; may be NULL */
    void (*header)(dsc_fields *at, bool wide, uint64_t near_frame, dsc_header *header);
    void (*feedback)(dsc_fields *at, bool wide, uint64_t near_frame, dsc_feedback *feedback);

    /* Air format 3. A request's first piece follows one of zeros. `offer` may be NULL. */
    void (*offer)(dsc_fields *at, dsc_offer *offer);
    void (*piece)(dsc_fields *at, const dsc_piece *previous, dsc_piece *piece);
    dsc_link_mode (*mode_of)(const dsc_piece *piece); /* for counting; may be NULL */
} dsc_scheme_fields;

/* A frame at a sender that leads. */
typedef struct {
    uint8_t *bits;
    size_t count;
    unsigned attempts;
    uint64_t sent_as; /* the sequence of the last attempt */
    uint8_t request;  /* as in dsc_feedback, until it has been met */
    uint8_t last_request;
} dsc_held_frame;

/* What dsc_feedback asks of new frames. */
typedef struct {
    dsc_link_mode mode;
    bool forced; /* the mode holds for repeats too */
    unsigned design, size;
    bool shaped;
} dsc_order;

/* Each `state` is zeroed memory of the stated size, and is released even if init failed. */
typedef struct {
    size_t size;
    dsc_status (*init)(void *state, dsc_frame_lengths lengths, const dsc_generators *generators,
                       dsc_pool *pool);
    void (*release)(void *state);
    /* Sets the piece's symbols from its bits and its form, or fails if that is impossible. */
    dsc_status (*measure)(const void *state, dsc_piece *piece);
    /* The symbols stay where they are until the next call. */
    const dsc_complex *(*encode)(void *state, const dsc_piece *piece, const uint8_t *bits);

    /* For a sender that leads, and is steered by dsc_feedback. */
    dsc_order first_order;
    dsc_status (*check)(const dsc_feedback *feedback);
    /* Sets the piece's form, and the header's fields that describe it. */
    void (*choose)(void *state, dsc_order order, const dsc_held_frame *frame, dsc_piece *piece,
                   dsc_header *header);
} dsc_sending;

typedef struct {
    dsc_receiver_settings common;
    dsc_generators generators;
    size_t places;       /* in the window */
    size_t most_symbols; /* in a transmission of several pieces, or 0 */
    size_t workers;
    uint64_t length_steps; /* as in dsc_frame_lengths */
    dsc_fixed_rate fixed;  /* for a receiver that leads */
} dsc_receiving_settings;

/* What a receiver that leads knows of a frame when it asks for a piece. */
typedef struct {
    const dsc_reception *side; /* exact side information, if there is that and it is ready */
    dsc_forecast forecast;     /* the model's, while that is not so; it may have none */
    double price;              /* in symbols, of having to ask again */
    size_t room;               /* for symbols; a scheme that cannot cut its piece may pass it */
    unsigned lag;              /* as in dsc_outcome */
} dsc_want;

/* One try at a frame: it is heard, decoded and learned from. */
typedef struct {
    size_t place;
    dsc_piece piece;         /* of no symbols, if only the side information is new */
    dsc_reception reception; /* its memory stays until the try has been learned from */
    bool can_get_more;       /* so a failure only costs airtime, and is not worth much effort */
    uint8_t *bits;
    dsc_report report;
} dsc_try;

/* An open frame is known by its place in the window. */
typedef struct {
    size_t size;
    dsc_status (*init)(void *state, const dsc_receiving_settings *settings, dsc_pool *pool);
    void (*release)(void *state);
    size_t (*most_symbols)(const void *state); /* in a piece */
    /* Better gains for a whole transmission that begins with `first`, until the next call.
     * `from_pilots` may be zeros. May be NULL, if the decoder refines them. */
    const dsc_complex *(*refine_gains)(void *state, const dsc_piece *first,
                                       const dsc_reception *reception, size_t symbols,
                                       dsc_noise_estimate from_pilots);
    /* Adds the piece to what was heard of its frame. False if the frame must wait for its side
     * information, and then the other two are not called. */
    bool (*hear)(void *state, dsc_try *attempt);
    /* Tries at different frames run side by side, so this may change only the frame's own state and
     * the worker's. */
    void (*decode)(const void *state, size_t worker, dsc_try *attempt);
    void (*learn)(void *state, const dsc_try *attempt);
    dsc_constellation (*constellation_of)(const dsc_piece *piece); /* for displays; may be NULL */
    bool can_wait_for_side;
    void (*hear_probe)(void *state, size_t symbols, unsigned lag, const dsc_report *report);
    void (*forget)(void *state, size_t place);

    /* For a receiver that leads. Sets the piece's form and symbols, unless it is better to wait. */
    bool (*plan)(const void *state, size_t place, const dsc_want *want, dsc_piece *piece);
    /* How many frames in a row have been as expected, which limits how far ahead it asks. */
    uint64_t (*steady_frames)(const void *state);

    /* For a receiver that answers with dsc_feedback. The first fails on an impossible header. */
    dsc_status (*read_header)(const void *state, const dsc_header *header, dsc_piece *piece);
    uint8_t (*request)(const void *state, size_t place);
    /* `side` is that of the next new frame, or NULL. */
    dsc_order (*order)(const void *state, const dsc_reception *side);
} dsc_receiving;

typedef struct {
    const char *name;
    const dsc_scheme_fields *fields;
    const dsc_sending *sending;
    const dsc_receiving *receiving;
    long longest_chosen_frame; /* in bits */
    bool fits_lengths;         /* it has a code for each of dsc_frame_lengths */
} dsc_harq;

extern const dsc_scheme_fields dsc_dsttcm_fields, dsc_incremental_fields;
extern const dsc_sending dsc_dsttcm_sending, dsc_incremental_sending;
extern const dsc_receiving dsc_dsttcm_receiving, dsc_incremental_receiving;

/* NULL if there is no such scheme. */
const dsc_harq *dsc_harq_of(dsc_link_scheme scheme);

/* For an offer that leaves it to the sender. */
long dsc_frame_bits_for(const dsc_offer *offer);

/* Fails unless the scheme exists, and has fields in air format 1 for a sender that leads. */
dsc_status dsc_check_scheme_can_lead(dsc_link_scheme scheme);

/* Fails unless the scheme exists and has that mode, or silence. */
dsc_status dsc_check_link_mode(dsc_link_scheme scheme, dsc_link_mode mode);

#endif
