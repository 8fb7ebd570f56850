/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Slow fading, as the latest bursts show it. A request is planned a burst or two before its answer,
 * and in that time a fade may come or go. Then no forecast is better than the mean of many bursts,
 * and what matters is how far one may be from it. */
#ifndef DSC_HARQ_INCREMENTAL_FADE_HISTORY_H
#define DSC_HARQ_INCREMENTAL_FADE_HISTORY_H

#include "mapping/modulation.h"

#include <stdbool.h>

#define DSC_REMEMBERED_BURSTS 48

/* Start from {0}. Capacities are in bits for each symbol. */
typedef struct {
    size_t count;
    double capacities[DSC_REMEMBERED_BURSTS][DSC_MODULATIONS]; /* the oldest first */
    double mean[DSC_MODULATIONS];
    bool is_erratic; /* the mean is a better forecast than the latest */
    /* The better forecast's relative deviation, or 0 for a channel that is as good as steady. */
    double spread;
} dsc_fade_history;

void dsc_fade_history_add(dsc_fade_history *history, const double capacities[DSC_MODULATIONS]);

/* What to ask for, by the forecast, of a frame that lacks so much. It is less than the lack while a
 * strong burst would waste more than the `price` of asking again. All are in bits. */
double dsc_ask_in_fading(const dsc_fade_history *history, double lack, double price);

#endif
