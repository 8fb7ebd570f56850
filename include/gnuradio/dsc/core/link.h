/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The adaptive link: a sender that repeats frames until they are acknowledged, and a receiver that
 * combines the attempts and delivers in order. Neither has a clock. */
#ifndef DSC_CORE_LINK_H
#define DSC_CORE_LINK_H

#include <gnuradio/dsc/core/selector.h>

#define DSC_MAX_WINDOW 32

/* On an incremental link a mode up to DSC_MAX_SYMBOL_BITS is the coded bits on a symbol, 7 is
 * 256QAM and 8 is 1024QAM. Places and amounts in a frame's coded bits are "marks": see the air
 * format. */
typedef enum {
    DSC_DSTTCM_LINK,
    DSC_INCREMENTAL_LINK,
    /* DSTTCM punctured to any rate, in increments and with the modes of DSC_INCREMENTAL_LINK. Its
     * ends also have the paper's modes, and turn to those when they are called for. */
    DSC_NESTED_DSTTCM_LINK,
    DSC_LAST_LINK_SCHEME = 15 /* further schemes are found by their names */
} dsc_link_scheme;

#define DSC_MAX_SYMBOL_BITS 6
#define DSC_MARKS 256

/* "dsttcm", "incremental", or a code that goes under Chase combining, such as "uncoded". */
DSC_FUNCTION dsc_status dsc_link_scheme_from_name(const char *name, dsc_link_scheme *scheme);

/* How many frames may be under way: DSC_MAX_WINDOW, or fewer if they are very long. */
DSC_FUNCTION size_t dsc_link_window(size_t frame_bits);

/* Travels with each transmission. */
typedef struct {
    uint64_t sequence;  /* counts transmissions from 0 */
    uint64_t frame;     /* for a probe, the same as `oldest` */
    uint64_t oldest;    /* no earlier frame will be sent again */
    dsc_link_mode mode; /* DSC_SILENT for a probe */
    bool partial;       /* only the first quarter of the mode's symbols */
    size_t bits;
    bool padded;      /* those are fewer than a frame's */
    unsigned attempt; /* from 0 */
    unsigned lag;     /* as in dsc_outcome */
    dsc_link_scheme scheme;
    unsigned design, start; /* incremental: the frame's graph, and the mark at which this begins */
    size_t symbols;         /* needed only by the incremental link */
    bool shaped;            /* incremental: the mode's constellation is the shaped one */
} dsc_header;

#define DSC_SEQUENCE_MODULUS 1024
#define DSC_FRAME_RECEIVED 255
#define DSC_PARTIAL_MODE 16 /* added to a mode */

/* Answers one transmission with the receiver's whole state, so the newest replaces all others. */
typedef struct {
    uint64_t sequence;   /* whole, or modulo DSC_SEQUENCE_MODULUS */
    uint64_t frame;      /* of that transmission */
    uint64_t next_frame; /* no earlier frame is wanted */
    dsc_link_mode mode;  /* for new frames */
    /* From next_frame on: DSC_FRAME_RECEIVED, 0 if never heard, or else the mode for another
     * attempt; on an incremental link, how many marks more to send. */
    uint8_t requests[DSC_MAX_WINDOW];
    dsc_link_scheme scheme;
    unsigned design, size; /* incremental: for new frames, with the size as a mark */
    bool shaped;           /* as in dsc_header */
} dsc_feedback;

typedef struct dsc_sender dsc_sender;

typedef enum {
    DSC_SENDER_READY,   /* has a frame to send */
    DSC_SENDER_PROBING, /* was asked for silence: send a probe after a pause */
    DSC_SENDER_WAITING, /* for feedback: call dsc_sender_time_out() if none comes */
    DSC_SENDER_IDLE,    /* every frame is acknowledged */
    DSC_SENDER_GAVE_UP
} dsc_sender_state;

typedef struct {
    uint64_t transmissions[DSC_LINK_MODES];
    uint64_t symbols[DSC_LINK_MODES];
    uint64_t retransmissions;
    uint64_t frames_acknowledged;
    uint64_t timeouts;
    uint64_t stale_feedback;
    /* Of DSC_NESTED_DSTTCM_LINK, whose first two arrays count the paper's modes and the probes. */
    uint64_t increments[DSC_LINK_MODES];
    uint64_t increment_symbols[DSC_LINK_MODES];
} dsc_sender_counts;

/* It waits once `in_flight` transmissions are unanswered, and gives up once `patience` in a row
 * have been answered, or have timed out, with no frame acknowledged. A patience of 0 has no limit.
 */
DSC_FUNCTION dsc_status dsc_sender_create(dsc_link_scheme scheme, long frame_bits, int in_flight,
                                          long patience, dsc_sender **sender);
DSC_FUNCTION void dsc_sender_destroy(dsc_sender *sender);

DSC_FUNCTION bool dsc_sender_has_room(const dsc_sender *sender);
/* Copies the next frame. A count below frame_bits is padded. */
DSC_FUNCTION dsc_status dsc_sender_add(dsc_sender *sender, const uint8_t *bits, size_t count);

/* Fails, changing nothing, if the feedback cannot be about what was sent. */
DSC_FUNCTION dsc_status dsc_sender_hear(dsc_sender *sender, const dsc_feedback *feedback);
/* From now on sends everything in `mode`, whatever feedback asks for. Of DSTTCM in either form, it
 * is one of the paper's modes. */
DSC_FUNCTION dsc_status dsc_sender_force_mode(dsc_sender *sender, dsc_link_mode mode);
/* Follows feedback again. */
DSC_FUNCTION void dsc_sender_release_mode(dsc_sender *sender);
/* Lets one more transmission be unanswered from now on. */
DSC_FUNCTION void dsc_sender_time_out(dsc_sender *sender);

DSC_FUNCTION dsc_sender_state dsc_sender_state_of(const dsc_sender *sender);
/* Makes a frame if the sender is ready, and otherwise a probe. Returns the number of symbols,
 * which stay where they are until the next call. */
DSC_FUNCTION size_t dsc_sender_transmit(dsc_sender *sender, dsc_header *header,
                                        const dsc_complex **symbols);
DSC_FUNCTION const dsc_sender_counts *dsc_sender_counts_of(const dsc_sender *sender);

typedef struct dsc_receiver dsc_receiver;

typedef struct {
    uint64_t frame;
    const uint8_t *bits; /* until the next call */
    size_t count;
    unsigned attempts;
    uint64_t symbols;       /* of all attempts */
    dsc_link_mode mode;     /* of the first */
    dsc_report report;      /* of the last */
    dsc_link_scheme scheme; /* whose mode that is */
} dsc_delivery;

typedef struct {
    uint64_t frames_delivered; /* lost ones too */
    uint64_t frames_lost;
    uint64_t duplicates;
    double throughput; /* source bits for each symbol, lately */
} dsc_receiver_counts;

typedef struct {
    dsc_link_scheme scheme;
    long frame_bits;
    dsc_selector
        *selector; /* must outlive the receiver; gives an incremental one policy and margin */
    const char *modulation; /* incremental: the only one to ask for, or NULL */
    /* Incremental: the soft side information is to be taken as it is. A frame that is given none
     * then waits for it, and asks for as little as it can. */
    bool exact_side;
    /* Try each frame in fixed point first. Once the sender has shown that it repeats frames, the
     * exact decoder gets only those that are nearly solved, for 1 to 4% more symbols. */
    bool fixed_point;
} dsc_receiver_settings;

DSC_FUNCTION dsc_status dsc_receiver_create(const dsc_receiver_settings *settings,
                                            dsc_receiver **receiver);
DSC_FUNCTION void dsc_receiver_destroy(dsc_receiver *receiver);

/* The length of the longest transmission, and of the one that was announced. */
DSC_FUNCTION size_t dsc_receiver_most_symbols(const dsc_receiver *receiver);
DSC_FUNCTION size_t dsc_receiver_symbols(const dsc_receiver *receiver);

/* Call first for each transmission, and then deliver every frame that is ready. Fails, changing
 * nothing, on an impossible header. */
DSC_FUNCTION dsc_status dsc_receiver_announce(dsc_receiver *receiver, const dsc_header *header);
/* Decodes the announced transmission, with the side information of its frame. */
DSC_FUNCTION dsc_status dsc_receiver_take(dsc_receiver *receiver, const dsc_reception *reception,
                                          dsc_report *report, dsc_feedback *feedback);
/* The first frame that has not been heard. Given its exact side information, the second function
 * fits what `feedback` asks of new frames to it. */
DSC_FUNCTION uint64_t dsc_receiver_next_new_frame(const dsc_receiver *receiver);
DSC_FUNCTION void dsc_receiver_foresee(const dsc_receiver *receiver, const dsc_reception *side,
                                       dsc_feedback *feedback);

/* Says that nothing more will come, which makes every frame that was begun ready. */
DSC_FUNCTION void dsc_receiver_close(dsc_receiver *receiver);

/* Whether the next frame in order is decoded, or lost for good. */
DSC_FUNCTION bool dsc_receiver_is_ready(const dsc_receiver *receiver);
/* Only when ready. A frame that was never heard is guessed from the side information. */
DSC_FUNCTION dsc_delivery dsc_receiver_deliver(dsc_receiver *receiver, const dsc_reception *side);
DSC_FUNCTION const dsc_receiver_counts *dsc_receiver_counts_of(const dsc_receiver *receiver);

#endif
