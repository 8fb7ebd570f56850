/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a content's frames have cost so far, and from that what the rest will. Costs are in symbols.
 */
#ifndef DSC_MAC_COST_WATCH_H
#define DSC_MAC_COST_WATCH_H

#include "mac/harq_receiver.h"

typedef struct {
    double symbols, bits;
} dsc_cost;

/* Start from {0}. */
typedef struct {
    dsc_cost start;        /* the totals after any preface */
    dsc_cost older, newer; /* the totals at two moments, between which they grew by half */
} dsc_cost_watch;

/* Call it whenever frames have been delivered. */
void dsc_watch_cost(dsc_cost_watch *watch, const dsc_harq_receiver *harq);

/* Of the frames that have not been delivered. It errs on the low side, and is 0 until those since
 * any preface have cost `trial`. */
double dsc_cost_to_come(const dsc_cost_watch *watch, const dsc_harq_receiver *harq, double trial);

#endif
