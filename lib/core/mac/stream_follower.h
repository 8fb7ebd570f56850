/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Flow control at the receiver of a video stream: when to poll for the next picture, and the status
 * that the sender reported for each open one. */
#ifndef DSC_MAC_STREAM_FOLLOWER_H
#define DSC_MAC_STREAM_FOLLOWER_H

#include <gnuradio/dsc/core/station.h>

#include "mac/messages.h"

typedef struct {
    uint64_t announced, finished; /* pictures announced by the sender, and decoded */
    dsc_picture_status statuses[DSC_OPEN_PICTURES];
    double captured_at[DSC_OPEN_PICTURES]; /* on the receiver's clock */
    double next_poll;
    dsc_news news; /* the latest */
    /* From 0 to 1: the fraction of the round-trip latency that is priced as airtime. It rises while
     * a live stream falls behind, so that requests are larger and need fewer retransmissions. */
    double hurry;
} dsc_stream_follower;

dsc_stream_follower dsc_follower_make(void);

/* The caller must also wait until every frame of the announced pictures has been sent once. */
bool dsc_follower_may_poll(const dsc_stream_follower *follower, double now);
void dsc_follower_receive(dsc_stream_follower *follower, const dsc_picture_status *status,
                          double now);

/* The notes of the next picture to be finished. */
static inline const char *dsc_follower_notes(const dsc_stream_follower *follower)
{
    return follower->statuses[follower->finished % DSC_OPEN_PICTURES].notes;
}

/* Finishes the next picture. False if its digest differs from the one that the sender announced. */
bool dsc_follower_finish(dsc_stream_follower *follower, const dsc_digest *digest, double now,
                         dsc_stream_report *report);

/* Gives the stream's outcome. False while more pictures may come. */
bool dsc_follower_has_outcome(const dsc_stream_follower *follower, dsc_transfer_outcome *outcome);

#endif
