/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/fade_history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LAG 2 /* bursts from a plan to its answer */
#define FEWEST_BURSTS 5
#define LEAST_SPREAD 0.06
/* A Gaussian's standard deviation over the median of its size. A median ignores a single step in
 * the SNR. */
#define DEVIATION_OVER_MEDIAN 1.48
/* The most by which the amount allows for a strong or a weak burst, in deviations. */
#define MOST_DEVIATIONS 2.0
/* The largest constellation follows the SNR most closely. */
#define YARDSTICK DSC_SHAPED_1024QAM

static int by_size(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double spread_of(const dsc_fade_history *history, bool from_mean)
{
    double misses[DSC_REMEMBERED_BURSTS];
    const size_t count = history->count - LAG;
    for (size_t i = 0; i < count; i++) {
        const double forecast =
            from_mean ? history->mean[YARDSTICK] : history->capacities[i][YARDSTICK];
        misses[i] = fabs(history->capacities[i + LAG][YARDSTICK] - forecast);
    }
    qsort(misses, count, sizeof *misses, by_size);
    return DEVIATION_OVER_MEDIAN * misses[(count - 1) / 2] / history->mean[YARDSTICK];
}

void dsc_fade_history_add(dsc_fade_history *history, const double capacities[DSC_MODULATIONS])
{
    if (history->count == DSC_REMEMBERED_BURSTS)
        memmove(history->capacities, history->capacities + 1,
                --history->count * sizeof *history->capacities);
    memcpy(history->capacities[history->count++], capacities, sizeof *history->capacities);
    for (dsc_modulation each = 0; each < DSC_MODULATIONS; each++) {
        history->mean[each] = 0;
        for (size_t i = 0; i < history->count; i++)
            history->mean[each] += history->capacities[i][each] / (double)history->count;
    }
    if (history->count < FEWEST_BURSTS)
        return;
    const double of_mean = spread_of(history, true);
    const double of_latest = spread_of(history, false);
    const double spread = fmin(of_mean, of_latest);
    history->spread = spread > LEAST_SPREAD ? fmin(spread, 1) : 0;
    history->is_erratic = history->spread > 0 && of_mean < 1.5 * of_latest;
}

double dsc_ask_in_fading(const dsc_fade_history *history, double lack, double price)
{
    if (history->spread == 0)
        return lack;
    const double deviations = log(lack * history->spread / (2 * price + 1));
    return lack * exp(-history->spread * fmin(fmax(deviations, -MOST_DEVIATIONS), MOST_DEVIATIONS));
}
