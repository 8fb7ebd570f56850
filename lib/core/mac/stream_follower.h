/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Flow control at the receiver of a stream: when to poll for the next segment, and the status that
 * the sender reported for each open one. A segment is announced, then released to be requested once
 * it has its side information, and then finished. */
#ifndef DSC_MAC_STREAM_FOLLOWER_H
#define DSC_MAC_STREAM_FOLLOWER_H

#include "mac/harq_receiver.h"
#include "mac/inbox.h"

/* {0} is that of no stream. */
typedef struct {
    dsc_harq_receiver *harq; /* which has the segments */
    dsc_tray *tray;          /* NULL for video */
    dsc_model model;
    uint64_t announced, released, finished;
    dsc_segment_status statuses[DSC_OPEN_SEGMENTS];
    double announced_at[DSC_OPEN_SEGMENTS];
    dsc_news news; /* the latest */
    double last_status, next_poll;
    bool had_room;        /* at the latest poll */
    bool has_more_ready;  /* the sender, by its latest status */
    bool polls_once_done; /* since only a poll lets the sender ring */
    /* From 0 to 1: the fraction of the round-trip latency that is priced as airtime. It rises while
     * a live stream falls behind, so that requests are larger and need fewer retransmissions. */
    double hurry;
} dsc_stream_follower;

dsc_status dsc_follower_init(dsc_stream_follower *follower, dsc_harq_receiver *harq,
                             dsc_model model, dsc_tray *tray);

bool dsc_follower_may_poll(const dsc_stream_follower *follower, double now);
dsc_poll dsc_follower_poll(dsc_stream_follower *follower, bool may_ring);
/* A request takes the place of the poll that the sender would ring for. */
void dsc_follower_note_request(dsc_stream_follower *follower);
void dsc_follower_receive(dsc_stream_follower *follower, const dsc_segment_status *status,
                          double now);
/* Lets the frames of each segment that has its side information be requested. False if none has. */
bool dsc_follower_release(dsc_stream_follower *follower, double now);

/* That of the next segment to be finished. */
static inline const dsc_segment_status *dsc_follower_status(const dsc_stream_follower *follower)
{
    return &follower->statuses[follower->finished % DSC_OPEN_SEGMENTS];
}

/* Finishes the next segment. False if it does not have the digest that the sender announced. */
bool dsc_follower_finish(dsc_stream_follower *follower, dsc_span bytes, double now,
                         dsc_stream_report *report);

/* Gives the stream's outcome. False while more segments may come. */
bool dsc_follower_has_outcome(const dsc_stream_follower *follower, dsc_transfer_outcome *outcome);

#endif
