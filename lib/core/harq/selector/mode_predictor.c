/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/selector/mode_predictor.h"

#include <string.h>

/* Scores span about 30 transmissions: longer ranks the averages more surely, but switches later. */
#define SCORE_MEMORY 0.97

static const unsigned memories[DSC_MEMORIES] = {1, 3, DSC_HISTORY};

/* Weights on the scores. In a near tie they favour a short average, which is the first to follow a
 * step in SNR. */
static const double handicaps[DSC_MEMORIES] = {0.99, 1, 0.96};

static const dsc_mode_sample *ago(const dsc_mode_predictor *predictor, unsigned age)
{
    return &predictor->history[(predictor->seen - 1 - age) % DSC_HISTORY];
}

static unsigned remembered(const dsc_mode_predictor *predictor, int memory)
{
    return predictor->seen < memories[memory] ? (unsigned)predictor->seen : memories[memory];
}

static dsc_link_mode best_of_recent(const dsc_mode_predictor *predictor, unsigned count)
{
    double totals[DSC_LINK_MODES] = {0};
    dsc_link_mode best = DSC_SILENT;
    for (dsc_link_mode mode = 0; mode < DSC_LINK_MODES; mode++) {
        for (unsigned age = 0; age < count; age++)
            totals[mode] += ago(predictor, age)->rates[mode];
        best = totals[mode] > totals[best] ? mode : best;
    }
    return best;
}

void dsc_mode_predictor_update(dsc_mode_predictor *predictor, double snr_db, const double *rates,
                               unsigned lag)
{
    dsc_mode_sample *now = &predictor->history[predictor->seen++ % DSC_HISTORY];
    now->snr_db = snr_db;
    memcpy(now->rates, rates, sizeof now->rates);
    lag = lag < 1 ? 1 : lag < DSC_HISTORY ? lag : DSC_HISTORY - 1;

    predictor->leader = 0;
    for (int i = 0; i < DSC_MEMORIES; i++) {
        now->choices[i] = best_of_recent(predictor, remembered(predictor, i));
        if (predictor->seen > lag)
            predictor->scores[i] = SCORE_MEMORY * predictor->scores[i] +
                                   handicaps[i] * rates[ago(predictor, lag)->choices[i]];
        if (predictor->scores[i] > predictor->scores[predictor->leader])
            predictor->leader = i;
    }
}

dsc_link_mode dsc_predicted_mode(const dsc_mode_predictor *predictor)
{
    return ago(predictor, 0)->choices[predictor->leader];
}

double dsc_predicted_snr_db(const dsc_mode_predictor *predictor)
{
    const unsigned count = remembered(predictor, predictor->leader);
    double sum = 0;
    for (unsigned age = 0; age < count; age++)
        sum += ago(predictor, age)->snr_db;
    return sum / count;
}
