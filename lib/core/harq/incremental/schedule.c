/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dynamic programming over a grid of cumulative amounts. The cost to go after a failure at one
 * amount is the minimum, over all larger ones, of the increment plus the expected cost of failing
 * there too. */
#include "harq/incremental/schedule.h"

#include <math.h>

/* The grid is uniform in asinh of the standard score, from three deviations below the mean to about
 * 30 above. Its step is 0.1 deviation near the mean, and a tenth of the distance further out. */
#define LOWEST_SCORE (-3.0)
#define GRID_STEP 0.1
#define GRID_POINTS 60

/* The probability that the need exceeds `score` deviations, by Student's t with 4 degrees of
 * freedom. The heavy tail makes the increments grow quickly for an outlying frame. */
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
    double fails[GRID_POINTS] = {1}; /* probability of failure at each, given failure at `had` */
    double mean_need = 0;
    int last = 0;
    while (fails[last] > 0) {
        const double score = sinh(first + GRID_STEP * ++last);
        amounts[last] = fmin(exp(need.mean + score * deviation), most);
        if (last + 1 < GRID_POINTS && amounts[last] < most)
            fails[last] = chance_above(score) / (had > 0 ? chance_above(reached) : 1);
        mean_need += (fails[last - 1] - fails[last]) * amounts[last];
    }

    double to_pay[GRID_POINTS] = {0}; /* cost to go, times the probability of getting there */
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
