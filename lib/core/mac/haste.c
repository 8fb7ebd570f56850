/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/haste.h"

#include <math.h>

/* The logarithm of the decoder's work at no haste, over that at the most. */
#define LOG_SPEED_UP 1.8
/* The level falls by this with each request. It costs less airtime than the wait that undoes it. */
#define EASING 0.01
/* It falls faster if the decoders had always finished. */
#define EASING_WITH_TIME_TO_SPARE 0.04
#define BRIEF_WAIT 0.02 /* as a share of the exchange */

void dsc_haste_note_step(dsc_haste *haste, double now, bool waits_for_decoders)
{
    if (haste->is_waiting)
        haste->waited += now - haste->waiting_from;
    haste->is_waiting = waits_for_decoders;
    haste->waiting_from = now;
}

double dsc_haste_now(const dsc_haste *haste, double now)
{
    if (haste->least == 0)
        return haste->level;
    const double late = now - haste->asked_at - haste->least;
    const double lost = fmax(fmin(late, haste->waited - haste->hidden), 0);
    const double easing =
        haste->waited < BRIEF_WAIT * haste->least ? EASING_WITH_TIME_TO_SPARE : EASING;
    return fmin(fmax(haste->level + log1p(lost / haste->least) / LOG_SPEED_UP - easing, 0), 1);
}

void dsc_haste_note_request(dsc_haste *haste, double now, double round_trip, double airtime,
                            bool is_ahead)
{
    *haste = (dsc_haste){.level = dsc_haste_now(haste, now),
                         .asked_at = now,
                         .least = round_trip + airtime,
                         .hidden = is_ahead ? 0 : airtime};
}
