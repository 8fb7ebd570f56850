/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/haste.h"

#include <math.h>

/* The level rises by this times the share of an exchange that was lost. The whole range costs about
 * a sixth of the airtime, so a loss of a half is surely worth it. */
#define GAIN 2.0
/* It falls by this with each request, and further if the decoders had much time to spare: if they
 * worked for less than this share of the exchange. Too little haste costs far more than too much.
 */
#define EASING 0.02
#define EASY_LOAD 0.5
#define MOST_FOR_SPARE_TIME 0.2

void dsc_haste_note_step(dsc_haste *haste, double now, bool is_decoding, double waiting_from)
{
    if (haste->is_decoding) {
        haste->decoded_for += now - haste->noted_at;
        haste->waited += fmax(now - fmax(haste->waiting_from, haste->noted_at), 0);
    }
    haste->is_decoding = is_decoding;
    haste->noted_at = now;
    haste->waiting_from = waiting_from;
}

double dsc_haste_now(const dsc_haste *haste, double now)
{
    if (haste->least == 0)
        return haste->level;
    const double late = now - haste->asked_at - haste->least;
    const double lost = fmax(fmin(late, haste->waited - haste->hidden), 0);
    const double spare =
        MOST_FOR_SPARE_TIME * fmax(1 - haste->decoded_for / haste->least / EASY_LOAD, 0);
    return fmin(fmax(haste->level + GAIN * lost / (haste->least + lost) - EASING - spare, 0), 1);
}

void dsc_haste_note_request(dsc_haste *haste, double now, double round_trip, double airtime,
                            bool is_ahead)
{
    haste->level = dsc_haste_now(haste, now);
    haste->asked_at = now;
    haste->least = round_trip + airtime;
    haste->hidden = is_ahead ? 0 : airtime;
    haste->decoded_for = haste->waited = 0;
}
