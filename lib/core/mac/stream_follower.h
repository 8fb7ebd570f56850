/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A stream at its receiver: when to poll for the next picture, and what the notices have said. */
#ifndef DSC_MAC_STREAM_FOLLOWER_H
#define DSC_MAC_STREAM_FOLLOWER_H

#include <gnuradio/dsc/core/station.h>

#include "mac/messages.h"

typedef struct {
    uint64_t noticed, finished; /* pictures */
    dsc_notice notices[DSC_OPEN_PICTURES];
    double captured_at[DSC_OPEN_PICTURES]; /* on the receiver's clock */
    double next_poll;
    dsc_news news; /* the latest */
    /* From 0 to 1: how much of a round trip's time counts as airtime. It rises while a live stream
     * falls behind, so that it asks for more at once and fails less often. */
    double hurry;
} dsc_stream_follower;

dsc_stream_follower dsc_follower_make(void);

/* The caller also waits until it has asked for all of the pictures that it knows of. */
bool dsc_follower_may_poll(const dsc_stream_follower *follower, double now);
void dsc_follower_hear(dsc_stream_follower *follower, const dsc_notice *notice, double now);

/* Of the picture that is finished next. */
static inline const char *dsc_follower_notes(const dsc_stream_follower *follower)
{
    return follower->notices[follower->finished % DSC_OPEN_PICTURES].notes;
}

/* Takes the next picture. False if it does not have its notice's digest. */
bool dsc_follower_finish(dsc_stream_follower *follower, const dsc_digest *digest, double now,
                         dsc_stream_report *report);

/* False while more may come. */
bool dsc_follower_has_outcome(const dsc_stream_follower *follower, dsc_transfer_outcome *outcome);

#endif
