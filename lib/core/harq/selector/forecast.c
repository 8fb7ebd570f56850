/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/selector/forecast.h"

#include <string.h>

#define SCORE_MEMORY 0.97

static const unsigned memories[DSC_FORECASTERS] = {1, 3, DSC_HISTORY};

/* While all do about as well, follow a short memory: it is the first to see a step. */
static const double handicaps[DSC_FORECASTERS] = {0.99, 1, 0.96};

static const dsc_moment *ago(const dsc_forecast *forecast, unsigned age)
{
    return &forecast->history[(forecast->seen - 1 - age) % DSC_HISTORY];
}

static unsigned remembered(const dsc_forecast *forecast, int forecaster)
{
    return forecast->seen < memories[forecaster] ? (unsigned)forecast->seen : memories[forecaster];
}

static dsc_link_mode best_of_recent(const dsc_forecast *forecast, unsigned count)
{
    double totals[DSC_LINK_MODES] = {0};
    dsc_link_mode best = DSC_SILENT;
    for (dsc_link_mode mode = 0; mode < DSC_LINK_MODES; mode++) {
        for (unsigned age = 0; age < count; age++)
            totals[mode] += ago(forecast, age)->rates[mode];
        best = totals[mode] > totals[best] ? mode : best;
    }
    return best;
}

void dsc_forecast_update(dsc_forecast *forecast, double snr_db, const double *rates, unsigned lag)
{
    dsc_moment *now = &forecast->history[forecast->seen++ % DSC_HISTORY];
    now->snr_db = snr_db;
    memcpy(now->rates, rates, sizeof now->rates);
    lag = lag < 1 ? 1 : lag < DSC_HISTORY ? lag : DSC_HISTORY - 1;

    forecast->leader = 0;
    for (int i = 0; i < DSC_FORECASTERS; i++) {
        now->choices[i] = best_of_recent(forecast, remembered(forecast, i));
        if (forecast->seen > lag)
            forecast->scores[i] = SCORE_MEMORY * forecast->scores[i] +
                                  handicaps[i] * rates[ago(forecast, lag)->choices[i]];
        if (forecast->scores[i] > forecast->scores[forecast->leader])
            forecast->leader = i;
    }
}

dsc_link_mode dsc_forecast_mode(const dsc_forecast *forecast)
{
    return ago(forecast, 0)->choices[forecast->leader];
}

double dsc_forecast_snr_db(const dsc_forecast *forecast)
{
    const unsigned count = remembered(forecast, forecast->leader);
    double sum = 0;
    for (unsigned age = 0; age < count; age++)
        sum += ago(forecast, age)->snr_db;
    return sum / count;
}
