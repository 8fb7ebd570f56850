/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/stream_follower.h"

#include <math.h>

/* Steps of `hurry` for a late picture and a punctual one. They balance when about one in twenty is
 * late. */
#define HURRY_RISE 0.2
#define HURRY_FALL 0.01

dsc_stream_follower dsc_follower_make(void)
{
    return (dsc_stream_follower){.next_poll = -INFINITY, .hurry = 1};
}

static bool is_over(const dsc_stream_follower *follower)
{
    return follower->news != DSC_PICTURE_TAKEN && follower->news != DSC_PICTURE_PENDING;
}

bool dsc_follower_may_poll(const dsc_stream_follower *follower, double now)
{
    return !is_over(follower) && follower->announced - follower->finished < DSC_OPEN_PICTURES &&
           now >= follower->next_poll;
}

void dsc_follower_receive(dsc_stream_follower *follower, const dsc_picture_status *status,
                          double now)
{
    follower->news = status->news;
    follower->next_poll = now + fmin(status->pause, DSC_LONGEST_PAUSE);
    if (status->news != DSC_PICTURE_TAKEN)
        return;
    const dsc_picture_status *before =
        &follower->statuses[(follower->announced - 1) % DSC_OPEN_PICTURES];
    const bool is_late = status->age > status->pause || status->dropped > before->dropped;
    if (follower->announced > 0)
        follower->hurry = fmin(fmax(follower->hurry + (is_late ? HURRY_RISE : -HURRY_FALL), 0), 1);
    const size_t place = follower->announced++ % DSC_OPEN_PICTURES;
    follower->statuses[place] = *status;
    follower->captured_at[place] = now - status->age;
}

bool dsc_follower_finish(dsc_stream_follower *follower, const dsc_digest *digest, double now,
                         dsc_stream_report *report)
{
    const size_t place = follower->finished++ % DSC_OPEN_PICTURES;
    const dsc_picture_status *status = &follower->statuses[place];
    const bool is_right = memcmp(status->digest, digest->bytes, sizeof status->digest) == 0;
    report->pictures += is_right;
    report->dropped = status->dropped + follower->finished - report->pictures;
    report->delay = now - follower->captured_at[place];
    return is_right;
}

bool dsc_follower_has_outcome(const dsc_stream_follower *follower, dsc_transfer_outcome *outcome)
{
    *outcome = follower->news == DSC_NO_MORE_PICTURES ? DSC_EXACT
               : follower->news == DSC_SOURCE_FAILED  ? DSC_BROKEN_SOURCE
                                                      : DSC_JOINED_LATE;
    return is_over(follower) && follower->finished == follower->announced;
}
