/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A stream at its sender. It answers each poll, takes segments from a supplier, and keeps those
 * that may still need retransmission. */
#ifndef DSC_MAC_FEED_H
#define DSC_MAC_FEED_H

#include "mac/file.h"

/* Where segments come from: a camera's queue, or an outbox. */
typedef struct {
    void *context;
    /* DSC_SEGMENT_TAKEN if one is ready. It is called often, and so can time what comes. */
    dsc_news (*watch)(void *context, double now);
    /* Fills the segment's bytes and bits, and its own part of the status. Returns the time at which
     * it was captured, or NAN if that does not matter. */
    double (*take)(void *context, double now, dsc_segment *segment, dsc_segment_status *status);
    /* Seconds until the next poll is worth its airtime. */
    double (*pause)(void *context, double now);
} dsc_supplier;

dsc_supplier dsc_supplier_of_outbox(dsc_outbox *outbox);
dsc_model dsc_model_of_outbox(const dsc_outbox *outbox);

/* Start from {0}. */
typedef struct {
    dsc_supplier supplier;
    dsc_file *file;
    dsc_segment_status statuses[DSC_OPEN_SEGMENTS];
    double captured_at[DSC_OPEN_SEGMENTS];
    uint64_t acknowledged;
    uint64_t source_bits; /* so far, without the metadata of packets */
    /* The sender's numbers less the receiver's, which start from 0 even if it joins late. */
    uint64_t skipped, skipped_frames;
    bool has_new_receiver; /* the caller sets it, and the next poll clears it */
} dsc_feed;

dsc_status dsc_feed_init(dsc_feed *feed, dsc_supplier supplier, dsc_file *file);

/* For a new receiver, or a new scheme. */
void dsc_feed_start_over(dsc_feed *feed);
dsc_segment_status dsc_feed_status(dsc_feed *feed, const dsc_poll *poll, double now);

/* A reader over a video's pictures, end to end. Only the latest can be read. */
dsc_reader dsc_feed_reader(dsc_feed *feed);

#endif
