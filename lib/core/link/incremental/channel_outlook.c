#include "link/incremental/channel_outlook.h"

#define NOISE_SAMPLE 2048.0
#define POOLED_SYMBOLS 8000.0
#define AGREEMENT 10.0 /* over the root of the symbols: about three deviations on 64QAM */
#define SYMBOL_VARIANCE_DB 60.0
#define MEMORY 0.1

/* The code does better where each coded bit is heard well. */
#define COST_OF_A_LABEL_BIT 0.025

static bool is_offered(const dsc_channel_outlook *outlook, unsigned bits)
{
    return outlook->fixed_bits ? bits == outlook->fixed_bits : bits % 2 == 0;
}

void dsc_outlook_init(dsc_channel_outlook *outlook, unsigned fixed_bits)
{
    outlook->fixed_bits = fixed_bits;
    for (unsigned bits = 1; bits <= DSC_MAX_SYMBOL_BITS; bits++)
        if (is_offered(outlook, bits))
            dsc_capacity_curve_init(&outlook->curves[bits], bits, true);
}

double dsc_outlook_pool_noise(dsc_channel_outlook *outlook, double noise_power, size_t symbols)
{
    const double sample = fmin((double)symbols, NOISE_SAMPLE);
    const bool agrees = outlook->noise_symbols > 0 &&
                        fabs(log(noise_power / outlook->noise_power)) < AGREEMENT / sqrt(sample);
    outlook->noise_symbols =
        agrees ? fmin(outlook->noise_symbols + sample, POOLED_SYMBOLS) : sample;
    const double weight = sample / outlook->noise_symbols;
    outlook->noise_power = weight * noise_power + (1 - weight) * outlook->noise_power;
    return outlook->noise_power;
}

static void follow(double *mean, double value, double weight)
{
    *mean += weight * (value - *mean);
}

void dsc_outlook_observe(dsc_channel_outlook *outlook, const dsc_report *report, size_t symbols)
{
    const double usable = (double)(symbols - report->erased_symbols);
    if (usable == 0)
        return;
    const double level = fmin(fmax(report->snr_db, DSC_CURVE_LOWEST_DB), DSC_CURVE_HIGHEST_DB);
    const double variance = SYMBOL_VARIANCE_DB / usable;
    if (outlook->seen == 0) {
        outlook->recent_db = outlook->usual_db = level;
        outlook->doubt = variance;
    }
    outlook->seen += usable;
    follow(&outlook->fading, fmin(report->fading, 1),
           usable / fmin(outlook->seen, usable + POOLED_SYMBOLS));

    const double recent_miss = pow(level - outlook->recent_db, 2);
    follow(&outlook->recent_miss, fmax(recent_miss - 2 * variance, 0), MEMORY);
    follow(&outlook->usual_miss, fmax(pow(level - outlook->usual_db, 2) - 2 * variance, 0), MEMORY);
    follow(&outlook->usual_db, level, MEMORY / 2);

    const double step = fmax(recent_miss - 4 * (outlook->doubt + variance), 0);
    follow(&outlook->drift, step, MEMORY);
    outlook->doubt += fmax(outlook->drift, step) + 1e-3;
    const double gain = outlook->doubt / (outlook->doubt + variance);
    follow(&outlook->recent_db, level, gain);
    outlook->doubt *= 1 - gain;
}

dsc_prospect dsc_outlook_prospect(const dsc_channel_outlook *outlook, double margin_db)
{
    /* Hoping for too much costs a round of feedback, but hoping for too little costs airtime. */
    const bool is_erratic = outlook->usual_miss < 0.8 * outlook->recent_miss;
    const double snr_db = (is_erratic ? outlook->usual_db + sqrt(outlook->usual_miss)
                                      : outlook->recent_db + sqrt(outlook->recent_miss) / 2) -
                          margin_db;
    dsc_prospect best = {0};
    double best_worth = -1;
    for (unsigned bits = 1; bits <= DSC_MAX_SYMBOL_BITS; bits++) {
        if (!is_offered(outlook, bits))
            continue;
        const dsc_capacity_curve *curve = &outlook->curves[bits];
        const double capacity = (1 - outlook->fading) * dsc_awgn_capacity(curve, snr_db) +
                                outlook->fading * dsc_rayleigh_capacity(curve, snr_db);
        const double worth = capacity * (1 - COST_OF_A_LABEL_BIT * bits);
        if (worth > best_worth) {
            best = (dsc_prospect){bits, fmax(capacity / bits, 1e-3)};
            best_worth = worth;
        }
    }
    return best;
}
