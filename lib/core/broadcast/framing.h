/* SPDX-License-Identifier: GPL-3.0-or-later */
/* HARQ signalling for the sender-driven link. The receiver encodes the redundancy versions (RVs)
 * that it wants as dsc_feedback, the sender turns that into RVs, and dsc_header describes each RV
 * to the receiver. */
#ifndef DSC_BROADCAST_FRAMING_H
#define DSC_BROADCAST_FRAMING_H

#include "harq/scheme.h"

/* An adaptive modulation and coding (AMC) command: how feedback asks for new frames to be sent. */
typedef struct {
    dsc_link_mode mode;
    bool forced; /* the user set the mode, so it holds for retransmissions too */
    unsigned design, size;
    bool shaped;
} dsc_amc_command;

/* A frame that the sender keeps until it is acknowledged. */
typedef struct {
    uint8_t *bits;
    size_t count;
    unsigned attempts;
    uint64_t sent_as;           /* the sequence number of its latest transmission */
    uint8_t request;            /* as in dsc_feedback; cleared once it is served */
    uint8_t last_request;       /* the same, but kept afterwards */
    bool has_design;            /* its latest transmission was an increment */
    unsigned design, next_mark; /* its code design, and where its next increment starts */
} dsc_held_frame;

/* One table for each kind of HARQ. `frame_bits` is always the link's, even for a shorter frame. */
typedef struct {
    dsc_amc_command first_command; /* before any feedback; its mode is the scheme's `first_mode` */

    /* At the receiver. `wanted` is NULL if the scheme would rather wait. */
    dsc_amc_command (*command)(size_t frame_bits, const dsc_rv *wanted);
    uint8_t (*request)(size_t frame_bits, const dsc_rv *wanted);

    /* At the sender. choose() sets the RV's form, and the header's fields that describe it. */
    dsc_status (*check)(const dsc_harq *scheme, const dsc_feedback *feedback);
    void (*choose)(size_t frame_bits, dsc_amc_command command, dsc_held_frame *frame, dsc_rv *rv,
                   dsc_header *header);

    /* At the receiver. read_header() fails on an impossible header, and longest() sizes buffers. */
    dsc_status (*read_header)(size_t frame_bits, const dsc_header *header, dsc_rv *rv);
    dsc_rv (*longest)(const dsc_harq *scheme, size_t frame_bits);
} dsc_framing;

extern const dsc_framing dsc_attempt_framing, dsc_increment_framing;

static inline const dsc_framing *dsc_framing_of(const dsc_harq *scheme)
{
    return scheme->is_rateless ? &dsc_increment_framing : &dsc_attempt_framing;
}

#endif
