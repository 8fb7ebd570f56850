/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/cost_watch.h"

#include <math.h>

#define GROWTH 1.5
/* A picture or a signal begins with samples that lie far apart, while its model is still learning.
 * So the cost of a bit falls, by about this power of the share that has come. */
#define FALL 0.2

static dsc_cost total_of(const dsc_harq_receiver *harq)
{
    return (dsc_cost){(double)harq->symbols_delivered, (double)harq->bits_delivered};
}

void dsc_watch_cost(dsc_cost_watch *watch, const dsc_harq_receiver *harq)
{
    const dsc_cost total = total_of(harq);
    if (harq->bits_delivered <= 8 * harq->terms.content.preface) {
        watch->older = watch->newer = watch->start = total;
    } else if (total.bits - watch->start.bits >= GROWTH * (watch->newer.bits - watch->start.bits)) {
        watch->older = watch->newer;
        watch->newer = total;
    }
}

double dsc_cost_to_come(const dsc_cost_watch *watch, const dsc_harq_receiver *harq, double trial)
{
    const dsc_cost total = total_of(harq);
    const bool is_falling = harq->terms.model->is_exact;
    if (!(total.symbols - watch->start.symbols > trial) ||
        (is_falling && watch->older.bits == watch->start.bits))
        return 0;
    const double all = (double)harq->terms.bits;
    const double lately = (total.symbols - watch->older.symbols) / (total.bits - watch->older.bits);
    const double share = (total.bits - watch->start.bits) / (all - watch->start.bits);
    return lately * (all - total.bits) * (is_falling ? pow(share, FALL) : 1);
}
