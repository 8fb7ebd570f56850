/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Channel prediction: which mode will have the highest throughput when feedback takes effect.
 *
 * On a slow channel the latest report says most, and on a fast one the long average does. So three
 * forecasters with different memories each choose, and the one that has done best is followed. */
#ifndef DSC_HARQ_SELECTOR_MODE_PREDICTOR_H
#define DSC_HARQ_SELECTOR_MODE_PREDICTOR_H

#include "harq/selector/thresholds.h"

#include <stdint.h>

#define DSC_MEMORIES 3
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
    double scores[DSC_MEMORIES];
    int leader;
} dsc_mode_predictor;

/* `rates` is what each mode would have earned on the transmission just received. */
void dsc_mode_predictor_update(dsc_mode_predictor *predictor, double snr_db, const double *rates,
                               unsigned lag);

/* Both only after an update. */
dsc_link_mode dsc_predicted_mode(const dsc_mode_predictor *predictor);
double dsc_predicted_snr_db(const dsc_mode_predictor *predictor);

#endif
