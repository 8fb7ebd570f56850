/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dynamic programming over a grid of amounts. Once a frame has failed at one, what is still to pay
 * is the least, over the later ones, of getting there and of failing there too. */
#include "harq/incremental/schedule.h"

#include <math.h>

/* The grid begins three deviations below the mean. It is a tenth of a deviation fine there, and a
 * tenth of the distance from the mean further out, where it reaches 30 deviations. */
#define LOWEST_SCORE (-3.0)
#define GRID_STEP 0.1
#define GRID_POINTS 60

/* The chance of a need above `score` deviations, by Student's t with 4 degrees of freedom. A frame
 * may be unlike all before it, and this heavy tail makes the steps grow until it is reached. */
static double chance_above(double score)
{
    const double u = score / sqrt(1 + score * score / 4);
    return 0.5 - 0.375 * u * (1 - u * u / 12);
}

dsc_next_try dsc_schedule_try(dsc_belief need, double had, double most, dsc_price price)
{
    const double deviation = sqrt(need.variance);
    const double reached = had > 0 ? (log(had) - need.mean) / deviation : -INFINITY;
    const double first = asinh(fmax(reached, LOWEST_SCORE));
    double amounts[GRID_POINTS] = {had};
    double fails[GRID_POINTS] = {1}; /* the chance of each, now that `had` has failed */
    double mean_need = 0;
    int last = 0;
    while (fails[last] > 0) {
        const double score = sinh(first + GRID_STEP * ++last);
        amounts[last] = fmin(exp(need.mean + score * deviation), most);
        if (last + 1 < GRID_POINTS && amounts[last] < most)
            fails[last] = chance_above(score) / (had > 0 ? chance_above(reached) : 1);
        mean_need += (fails[last - 1] - fails[last]) * amounts[last];
    }

    double to_pay[GRID_POINTS] = {0}; /* from each on, times the chance of getting there */
    int next = last;
    for (int from = last - 1; from >= 0; from--) {
        to_pay[from] = INFINITY;
        for (int to = from + 1; to <= last; to++) {
            const double cost = fails[from] * (amounts[to] - amounts[from]) +
                                fails[to] * (price.bits + price.share * amounts[to]) + to_pay[to];
            next = cost < to_pay[from] ? to : next;
            to_pay[from] = fmin(cost, to_pay[from]);
        }
    }
    return (dsc_next_try){amounts[next], had + to_pay[0] - mean_need};
}
