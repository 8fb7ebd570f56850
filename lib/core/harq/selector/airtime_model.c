/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/selector/airtime_model.h"

/* In symbols per source bit: the link pauses if every mode would cost more, which is about five
 * attempts in mode 1. A higher value keeps sending in deeper fades, at more airtime for each
 * bit. */
#define COST_OF_SILENCE 5
/* The model is approximate, so a retransmission aims 2% past the threshold. */
#define ENOUGH_SHARES 1.02
/* A frame that has failed lacks at least this much, even if the model says it should have
 * decoded. */
#define LEAST_MISSING_SHARE 0.03

static double ratio_of(double decibels)
{
    return exp(decibels * (log(10) / 10));
}

double dsc_chance_of_success(const dsc_airtime_model *model, dsc_link_mode mode,
                             dsc_condition condition)
{
    const double excess_db = condition.snr_db - dsc_threshold_db(&model->table, mode, condition);
    return (1 + tanh(excess_db / model->waterfall_db / 2)) / 2;
}

static double share_of(const dsc_airtime_model *model, dsc_heard heard, dsc_condition condition)
{
    /* Rayleigh fading costs up to 2.5 dB of ergodic capacity. A factor of 0.6 is 2.2 dB. */
    const double fading_loss = 1 - 0.4 * fmin(condition.fading, 1);
    const double needed =
        ratio_of(dsc_threshold_db(&model->table, heard.mode, condition) + model->margin_db);
    return log1p(fading_loss * heard.snr) / log1p(fading_loss * needed);
}

/* The cost of supplying the `missing` share by retransmissions that each add `gain`. */
static double cost_of_making_up(const dsc_airtime_model *model, double missing, double gain,
                                dsc_link_mode mode, bool partial)
{
    if (gain <= 0 || (partial && gain < missing))
        return INFINITY;
    /* The 0.5 is the mean effect of rounding up to a whole number. */
    const double retries = gain >= missing ? 1 : fmax(missing / gain + 0.5, 2);
    const double symbols = 1.0 / dsc_link_mode_bits(mode) / (partial ? DSC_PARTS : 1);
    /* Of two that cost the same, prefer the one that supplies more. */
    return retries * (symbols + model->retry_penalty) - 1e-3 * fmin(gain, 1);
}

int dsc_cheapest_retry(const dsc_airtime_model *model, const dsc_heard *heard, int count,
                       dsc_condition condition, double *cost)
{
    double shares[DSC_KEPT_MODES] = {0};
    double missing = ENOUGH_SHARES;
    for (int i = 0; i < count; i++) {
        shares[i] = share_of(model, heard[i], condition);
        missing -= shares[i];
    }
    missing = fmax(missing, LEAST_MISSING_SHARE);

    int cheapest = 1;
    *cost = INFINITY;
    for (dsc_link_mode mode = 1; mode < model->modes; mode++) {
        const int place = dsc_place_for_mode(heard, count, mode);
        const bool again = place < count && heard[place].mode == mode;
        const dsc_heard before = again ? heard[place] : (dsc_heard){.mode = mode};
        for (int partial = 0; partial <= (again && !before.has_partial); partial++) {
            const dsc_heard after = dsc_chase_combine(before, ratio_of(condition.snr_db), partial);
            const double gain = share_of(model, after, condition) - shares[place];
            const double total = cost_of_making_up(model, missing, gain, mode, partial);
            if (total < *cost) {
                *cost = total;
                cheapest = mode + partial * DSC_PARTIAL_MODE;
            }
        }
    }
    return cheapest;
}

double dsc_expected_rate(const dsc_airtime_model *model, dsc_link_mode mode,
                         dsc_condition condition)
{
    if (mode == DSC_SILENT)
        return 1 / (1 + (COST_OF_SILENCE - 1) * (1 + model->retry_penalty));

    const dsc_heard failed = {mode, ratio_of(condition.snr_db), false};
    double retry_cost = 0;
    dsc_cheapest_retry(model, &failed, 1, condition, &retry_cost);

    /* `tie_break` favours the more robust of two modes with the same throughput. */
    condition.snr_db -= model->margin_db;
    const double failure = 1 - dsc_chance_of_success(model, mode, condition);
    const double tie_break = 1e-4 * share_of(model, failed, condition);
    return 1 / (1.0 / dsc_link_mode_bits(mode) + failure * fmin(retry_cost, 1e6)) +
           fmin(tie_break, 1e-3);
}
