/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Adaptive modulation and coding under Chase combining. It chooses the mode from a table of SNR
 * thresholds, and an outer loop corrects the table from CRC results. */
#include "harq/selector/selector.h"

#include "base/fail.h"
#include "base/settings_checks.h"
#include "channel/entropy.h"
#include "codes/scheme.h"
#include "harq/selector/mode_predictor.h"
#include "harq/selector/paper_policy.h"

#include <string.h>

/* The outer loop's step for a wholly unexpected CRC result. A larger one corrects a wrong table
 * sooner, but makes the thresholds jitter. */
#define LEARNING_STEP_DB 0.3
/* Unexpected results in a row multiply the step by up to this, which limits it to 1.5 dB. */
#define LONGEST_RUN 5
/* Some modes have an error floor: they fail this often far above their threshold. Each success
 * lowers a raised threshold enough to cancel that, so it does not creep up. */
#define TOLERATED_FAILURES 0.08

struct dsc_selector {
    dsc_pool pool;
    dsc_policy policy;
    bool learn;
    dsc_thresholds given; /* the table before any learning */
    dsc_airtime_model model;
    dsc_mode_predictor predictor;
    int surprises[DSC_LINK_MODES]; /* for each mode, unexpected CRC results in a row */
    dsc_condition latest;
    dsc_link_mode choice;
};

dsc_selector_settings dsc_selector_defaults(void)
{
    return (dsc_selector_settings){
        .policy = DSC_GOODPUT, .margin_db = NAN, .unpunctured = true, .learn = true};
}

dsc_status dsc_policy_from_name(const char *name, dsc_policy *policy)
{
    static const char *const names[] = {"airtime", "first-try", "paper", "goodput"};
    for (int i = DSC_LEAST_AIRTIME; i <= DSC_GOODPUT; i++) {
        *policy = (dsc_policy)i;
        if (strcmp(name, names[i]) == 0)
            return DSC_OK;
    }
    return DSC_FAIL(DSC_INVALID, "policy must be goodput, airtime, first-try or paper, not '%.40s'",
                    name);
}

dsc_status dsc_check_margin(double margin_db)
{
    return isnan(margin_db) ? DSC_OK : dsc_check_range("margin_db", margin_db, -20, 20);
}

dsc_status dsc_selector_set_margin(dsc_selector *selector, double margin_db)
{
    if (isnan(margin_db))
        margin_db = selector->policy == DSC_PAPER_POLICY ? 1 : 0;
    DSC_TRY(dsc_check_margin(margin_db));
    selector->model.margin_db = margin_db;
    return DSC_OK;
}

dsc_status dsc_selector_create(const dsc_selector_settings *settings, long frame_bits,
                               dsc_selector **selector)
{
    const dsc_thresholds *table =
        settings->thresholds ? settings->thresholds : dsc_default_thresholds();
    DSC_TRY(dsc_check_frame_bits(frame_bits));
    DSC_TRY(dsc_check_range("policy", settings->policy, DSC_LEAST_AIRTIME, DSC_GOODPUT));
    DSC_TRY(dsc_thresholds_check(table));

    dsc_selector made = {
        .policy = settings->policy,
        .learn = settings->learn,
        .given = *table,
        .model = {.table = *table,
                  /* The waterfall narrows with the square root of the frame length. */
                  .waterfall_db = 0.1 + 10 / sqrt((double)frame_bits),
                  /* In symbols per source bit. 2 outweighs any gain from a faster mode, and 0.03
                   * only breaks near ties. */
                  .retry_penalty = settings->policy == DSC_FIRST_TRY ? 2 : 0.03,
                  .modes = settings->unpunctured ? DSC_LINK_MODES : DSC_TOP_MODE + 1},
        .latest = {.crossover = 0.1},
        .choice = DSC_TOP_MODE,
    };
    DSC_TRY(dsc_selector_set_margin(&made, settings->margin_db));
    *selector = DSC_TAKE(&made.pool, dsc_selector, 1);
    if (*selector)
        **selector = made;
    return dsc_pool_status(&made.pool);
}

void dsc_selector_destroy(dsc_selector *selector)
{
    if (selector)
        dsc_pool_release(selector->pool);
}

static void learn(dsc_selector *selector, dsc_link_mode mode, bool passed)
{
    dsc_thresholds *table = &selector->model.table;
    const dsc_condition at = selector->latest;
    const double surprise = dsc_chance_of_success(&selector->model, mode, at) - passed;
    /* One unexpected result may be chance, but a run of them means that the table is wrong. */
    int *run = &selector->surprises[mode];
    *run = fabs(surprise) < 0.8 ? 0 : *run + (*run < LONGEST_RUN);
    double change = LEARNING_STEP_DB * surprise * (*run > 1 ? *run : 1);
    const double raised =
        dsc_threshold_db(table, mode, at) - dsc_threshold_db(&selector->given, mode, at);
    if (passed && raised > 0)
        change -= fmin(raised, TOLERATED_FAILURES * LEARNING_STEP_DB);
    dsc_threshold_move(table, mode, at, change);
}

static dsc_link_mode choose_by_prediction(dsc_selector *selector, unsigned lag)
{
    double rates[DSC_LINK_MODES] = {0};
    for (dsc_link_mode mode = 0; mode < selector->model.modes; mode++)
        rates[mode] = dsc_expected_rate(&selector->model, mode, selector->latest);
    dsc_mode_predictor_update(&selector->predictor, selector->latest.snr_db, rates, lag);
    return dsc_predicted_mode(&selector->predictor);
}

/* The table is indexed by the crossover of hard side information. Soft or partial side information
 * is mapped to the crossover that has the same conditional entropy. */
static double equivalent_crossover(double crossover, double entropy)
{
    return entropy > 0 ? dsc_crossover_of_entropy(entropy) : crossover;
}

dsc_status dsc_selector_observe(dsc_selector *selector, const dsc_outcome *outcome)
{
    const dsc_report *report = &outcome->report;
    const bool probe = outcome->mode == DSC_SILENT;
    DSC_TRY(dsc_check_range("mode", outcome->mode, 0, DSC_LINK_MODES - 1));
    DSC_TRY(dsc_check_range("snr_db", report->snr_db, -100, 100));
    DSC_TRY(dsc_check_range("fading", report->fading, 0, INFINITY));
    DSC_TRY(dsc_check_range("crossover", probe ? 0 : report->crossover, 0, 0.5));
    DSC_TRY(dsc_check_range("entropy", probe ? 0 : report->entropy, 0, 1));

    selector->latest.snr_db = report->snr_db;
    selector->latest.fading = report->fading;
    /* Only first attempts count: a retransmitted frame is older and less correlated than most. */
    if (!probe && !outcome->combined) {
        selector->latest.crossover = equivalent_crossover(report->crossover, report->entropy);
        if (selector->learn && report->erased_symbols == 0)
            learn(selector, outcome->mode, report->crc_ok);
    }
    selector->choice = selector->policy == DSC_PAPER_POLICY
                           ? dsc_paper_policy(&selector->model, outcome->mode,
                                              !probe && !report->crc_ok, selector->latest)
                           : choose_by_prediction(selector, outcome->lag);
    return DSC_OK;
}

dsc_link_mode dsc_selector_choice(const dsc_selector *selector)
{
    return selector->choice;
}

int dsc_selector_retry(const dsc_selector *selector, const dsc_attempts *attempts)
{
    if (selector->policy == DSC_PAPER_POLICY || selector->predictor.seen == 0)
        return selector->choice;
    const dsc_condition expected = {dsc_predicted_snr_db(&selector->predictor),
                                    selector->latest.fading,
                                    equivalent_crossover(attempts->crossover, attempts->entropy)};
    double cost = 0;
    return dsc_cheapest_retry(&selector->model, attempts->heard, attempts->count, expected, &cost);
}

const dsc_thresholds *dsc_selector_thresholds(const dsc_selector *selector)
{
    return &selector->model.table;
}

dsc_policy dsc_selector_policy(const dsc_selector *selector)
{
    return selector->policy;
}

bool dsc_selector_has_unpunctured(const dsc_selector *selector)
{
    return selector->model.modes == DSC_LINK_MODES;
}

double dsc_selector_margin(const dsc_selector *selector)
{
    return selector->model.margin_db;
}
