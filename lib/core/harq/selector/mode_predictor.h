/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The CQI predictor under Chase combining: which mode will have the highest throughput when the
 * feedback takes effect.
 *
 * On a slow channel the latest report predicts best, and on a fast one the long-term average does.
 * So three moving averages of different lengths each choose a mode, and the one with the best
 * recent record is followed. */
#ifndef DSC_HARQ_SELECTOR_MODE_PREDICTOR_H
#define DSC_HARQ_SELECTOR_MODE_PREDICTOR_H

#include "harq/selector/thresholds.h"

#include <stdint.h>

#define DSC_MEMORIES 3
/* In transmissions: the longest average. Longer is steadier in fast fading, but slower to adapt. */
#define DSC_HISTORY 64

typedef struct {
    double snr_db;
    double rates[DSC_LINK_MODES];
    dsc_link_mode choices[DSC_MEMORIES];
} dsc_mode_sample;

/* Start from {0}. */
typedef struct {
    dsc_mode_sample history[DSC_HISTORY];
    uint64_t seen;
    double scores[DSC_MEMORIES]; /* the throughput that each average's choices would have had */
    int leader;                  /* the average with the best score */
} dsc_mode_predictor;

/* `rates` is each mode's expected throughput on the transmission just received. `lag` is the
 * feedback delay, in transmissions. */
void dsc_mode_predictor_update(dsc_mode_predictor *predictor, double snr_db, const double *rates,
                               unsigned lag);

/* Call these only after the first update. */
dsc_link_mode dsc_predicted_mode(const dsc_mode_predictor *predictor);
double dsc_predicted_snr_db(const dsc_mode_predictor *predictor);

#endif
