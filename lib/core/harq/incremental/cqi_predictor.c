/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "harq/incremental/cqi_predictor.h"

#include <pthread.h>

/* The noise estimate's memory, in known symbols. It gives the received mutual information to 0.4%,
 * which is less than a long frame's dispersion. */
#define NOISE_MEMORY 8000.0
/* The weight of a blind noise estimate when there are pilots too. It is low, since a shaped
 * constellation in noise is nearly Gaussian, and a gain error of 0.3% moves that estimate by 0.3
 * dB. It mainly guards against noise that the pilots miss. */
#define WORTH_BESIDE_PILOTS 0.1
/* A pilot counts as less than a known symbol, since the gains are in doubt too. */
#define WORTH_OF_A_PILOT 0.4
/* An estimate this many standard deviations from the pooled one restarts the pool: the noise has
 * changed. */
#define AGREEMENT 4.0

/* The fading estimate's memory, in symbols. Longer is steadier, but slower to follow a change. */
#define POOLED_SYMBOLS 8000.0
/* An SNR estimate from n symbols is taken to have a variance of this over n, in dB squared. Known
 * symbols would give 19, and a blind estimate is worse. */
#define SYMBOL_VARIANCE_DB 60.0
/* Weight of a new sample in the error averages, which so span about ten transmissions. */
#define MEMORY 0.1

/* Below this `fading`, as in dsc_report, codes are chosen as for AWGN rather than for Rayleigh. */
#define EVEN_FADING 0.3

/* BICM capacity on AWGN and on Rayleigh fading. They are slow to compute, so all links share
 * them. */
static dsc_capacity_curve steady_curves[DSC_MODULATIONS], fading_curves[DSC_MODULATIONS];

static void draw_curves(void)
{
    for (dsc_modulation each = DSC_BPSK; each < DSC_MODULATIONS; each++) {
        dsc_capacity_curve_init(&steady_curves[each], each, true);
        fading_curves[each] = dsc_rayleigh_curve(&steady_curves[each]);
    }
}

void dsc_cqi_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, draw_curves);
}

static double capacity_of(dsc_modulation modulation, double snr_db, double fading)
{
    return (1 - fading) * dsc_awgn_capacity(&steady_curves[modulation], snr_db) +
           fading * dsc_awgn_capacity(&fading_curves[modulation], snr_db);
}

static double pool_noise(dsc_cqi_predictor *predictor, dsc_noise_estimate heard)
{
    dsc_noise_estimate *pool = &predictor->noise;
    if (heard.symbols == 0)
        return pool->symbols > 0 ? pool->power : heard.power;
    const double deviation = sqrt(1 / heard.symbols + 1 / fmax(pool->symbols, 1));
    const bool agrees =
        pool->symbols > 0 && fabs(log(heard.power / pool->power)) < AGREEMENT * deviation;
    pool->symbols = agrees ? fmin(pool->symbols, NOISE_MEMORY) + heard.symbols : heard.symbols;
    const double weight = heard.symbols / pool->symbols;
    pool->power = weight * heard.power + (1 - weight) * pool->power;
    return pool->power;
}

double dsc_cqi_pool_noise(dsc_cqi_predictor *predictor, dsc_noise_estimate heard)
{
    heard.symbols *= predictor->has_pilots ? WORTH_BESIDE_PILOTS : 1;
    return pool_noise(predictor, heard);
}

void dsc_cqi_observe_pilots(dsc_cqi_predictor *predictor, dsc_noise_estimate from_pilots)
{
    predictor->has_pilots = from_pilots.symbols > 0;
    from_pilots.symbols *= WORTH_OF_A_PILOT;
    pool_noise(predictor, from_pilots);
}

static void follow(double *mean, double value, double weight)
{
    *mean += weight * (value - *mean);
}

void dsc_cqi_observe(dsc_cqi_predictor *predictor, const dsc_report *report, size_t symbols)
{
    const double usable = (double)(symbols - report->erased_symbols);
    if (usable == 0)
        return;
    const double level = fmin(fmax(report->snr_db, DSC_CURVE_LOWEST_DB), DSC_CURVE_HIGHEST_DB);
    const double variance = SYMBOL_VARIANCE_DB / usable;
    if (predictor->seen == 0) {
        predictor->recent_db = predictor->usual_db = level;
        predictor->doubt = variance;
    }
    predictor->seen += usable;
    follow(&predictor->fading, fmin(report->fading, 1),
           usable / fmin(predictor->seen, usable + POOLED_SYMBOLS));

    const double recent_miss = pow(level - predictor->recent_db, 2);
    follow(&predictor->recent_miss, fmax(recent_miss - 2 * variance, 0), MEMORY);
    follow(&predictor->usual_miss, fmax(pow(level - predictor->usual_db, 2) - 2 * variance, 0),
           MEMORY);
    follow(&predictor->usual_db, level, MEMORY / 2);

    /* Adaptive process noise: an innovation beyond two standard deviations is a real change of
     * SNR. */
    const double step = fmax(recent_miss - 4 * (predictor->doubt + variance), 0);
    follow(&predictor->drift, step, MEMORY);
    predictor->doubt += fmax(predictor->drift, step) + 1e-3;
    const double gain = predictor->doubt / (predictor->doubt + variance);
    follow(&predictor->recent_db, level, gain);
    predictor->doubt *= 1 - gain;
}

void dsc_cqi_observe_burst(dsc_cqi_predictor *predictor, const dsc_report *report)
{
    /* One burst's pilots give its noise too roughly. */
    const double pooling_db =
        predictor->has_pilots ? 10 * log10(report->noise_power / predictor->noise.power) : 0;
    double capacities[DSC_MODULATIONS] = {0};
    const double level =
        fmin(fmax(report->snr_db + pooling_db, DSC_CURVE_LOWEST_DB), DSC_CURVE_HIGHEST_DB);
    for (dsc_modulation each = DSC_BPSK; each < DSC_MODULATIONS; each++)
        capacities[each] = capacity_of(each, level, fmin(fmax(report->fading, 0), 1));
    dsc_fade_history_add(&predictor->fades, capacities);
}

dsc_mcs_choice dsc_cqi_choose_mcs(const dsc_cqi_predictor *predictor, dsc_modulation fixed,
                                  double margin_db, double least_gain)
{
    /* Use the long-term mean if it has clearly predicted better than the Kalman filter, as in fast
     * fading. Either is biased upwards: too high an SNR costs only a round of feedback, but too low
     * a one wastes airtime. */
    const bool is_erratic = predictor->usual_miss < 0.8 * predictor->recent_miss;
    const double snr_db = (is_erratic ? predictor->usual_db + sqrt(predictor->usual_miss)
                                      : predictor->recent_db + sqrt(predictor->recent_miss) / 2) -
                          margin_db;
    dsc_mcs_choice best = {0};
    double most = -1;
    for (dsc_modulation each = DSC_BPSK; each < DSC_MODULATIONS; each++) {
        if (fixed ? each != fixed : dsc_modulation_bits(each) % 2 != 0)
            continue;
        const unsigned bits = dsc_modulation_bits(each);
        double capacity = capacity_of(each, snr_db, predictor->fading);
        if (predictor->fades.is_erratic) /* the margin takes the same share of the mean */
            capacity *= predictor->fades.mean[each] /
                        capacity_of(each, snr_db + margin_db, predictor->fading);
        if (capacity > least_gain * most) {
            best = (dsc_mcs_choice){
                each,
                {fmax(capacity / bits, 1e-3),
                 bits <= 2 && predictor->fading < EVEN_FADING && !predictor->fades.is_erratic}};
            most = capacity;
        }
    }
    return best;
}
