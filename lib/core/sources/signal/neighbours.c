/* SPDX-License-Identifier: GPL-3.0-or-later */
/* By the cross-correlation of the two signals' detail. That ignores a gain, an offset and a drift.
 */
#include "sources/signal/neighbours.h"

#include <math.h>
#include <string.h>

#define MOST_INSTANTS 1024
/* In standard errors. The best of thousands of delays reaches about 4 by chance, so another than 0
 * must be clearly better. */
#define HANDICAP_OF_A_DELAY 1.0
#define LEAST_SCORE_OF_A_DELAY 4.5
#define LEAST_SCORE 2.0

typedef struct {
    long delay;
    double likeness; /* the size of the correlation, or 0 if it may be chance */
} match;

static double level_at(dsc_candidate candidate, long instant)
{
    const long at = instant + (long)candidate.before;
    return candidate.levels[at < 0                        ? 0
                            : at < (long)candidate.length ? (size_t)at
                                                          : candidate.length - 1];
}

/* The root keeps a few spikes, such as heartbeats or faults, from deciding alone. */
static float compressed(double detail)
{
    return copysignf(sqrtf((float)fabs(detail)), (float)detail);
}

static match find_delay(const dsc_track *track, size_t stride, const float *details, long reach)
{
    float products[2 * DSC_LONGEST_SIGNAL_DELAY + 1] = {0};
    float powers[2 * DSC_LONGEST_SIGNAL_DELAY + 1] = {0};
    const size_t step = stride * dsc_divide_up(track->length / stride + 1, MOST_INSTANTS);
    double own_power = 0;
    double count = 0;
    for (size_t at = stride; at + stride < track->length; at += step, count++) {
        const float own = compressed(dsc_detail(track->levels, track->length, at, stride));
        own_power += own * own;
        for (long i = 0; i <= 2 * reach; i++) {
            products[i] += own * details[(long)at + i];
            powers[i] += details[(long)at + i] * details[(long)at + i];
        }
    }
    match best = {0, 0};
    double highest = 0;
    for (long delay = -reach; delay <= reach; delay++) {
        const double likeness =
            fabsf(products[delay + reach]) / sqrt(own_power * powers[delay + reach] + 1e-9);
        const double score = likeness * sqrt(count);
        const double merit = score - (delay != 0) * HANDICAP_OF_A_DELAY * (1 - likeness * likeness);
        if (score > (delay != 0 ? LEAST_SCORE_OF_A_DELAY : LEAST_SCORE) && merit > highest) {
            highest = merit;
            best = (match){delay, likeness};
        }
    }
    return best;
}

void dsc_consider_neighbour(dsc_track *track, size_t stride, dsc_candidate candidate,
                            float *scratch)
{
    const long length = (long)track->length;
    const long reach =
        length / 4 < DSC_LONGEST_SIGNAL_DELAY ? length / 4 : DSC_LONGEST_SIGNAL_DELAY;
    for (long at = -reach; at < length + reach; at++)
        scratch[at + reach] = compressed(
            level_at(candidate, at) -
            (level_at(candidate, at - (long)stride) + level_at(candidate, at + (long)stride)) / 2);
    const match found = find_delay(track, stride, scratch, reach);

    int place = track->neighbour_count;
    while (place > 0 && found.likeness > track->neighbours[place - 1].likeness)
        place--;
    if (!(found.likeness > 0) || place == DSC_TRACK_NEIGHBOURS)
        return;
    track->neighbour_count += track->neighbour_count < DSC_TRACK_NEIGHBOURS;
    double *levels = track->neighbours[track->neighbour_count - 1].levels;
    memmove(&track->neighbours[place + 1], &track->neighbours[place],
            (size_t)(track->neighbour_count - 1 - place) * sizeof *track->neighbours);
    track->neighbours[place] = (dsc_neighbour){levels, found.likeness};
    for (long at = 0; at < length; at++)
        levels[at] = level_at(candidate, at + found.delay);
}
