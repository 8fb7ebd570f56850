/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Channel prediction: which mode will have the highest throughput when feedback takes effect.
 *
 * On a slow channel the latest report says most, and on a fast one the long average does. So three
 * forecasters with different memories each choose, and the one that has done best is followed. */
#ifndef DSC_HARQ_SELECTOR_FORECAST_H
#define DSC_HARQ_SELECTOR_FORECAST_H

#include "harq/selector/thresholds.h"

#include <stdint.h>

#define DSC_FORECASTERS 3
#define DSC_HISTORY 64

typedef struct {
    double snr_db;
    double rates[DSC_LINK_MODES];
    dsc_link_mode choices[DSC_FORECASTERS];
} dsc_moment;

/* Start from {0}. */
typedef struct {
    dsc_moment history[DSC_HISTORY];
    uint64_t seen;
    double scores[DSC_FORECASTERS];
    int leader;
} dsc_forecast;

/* `rates` is what each mode would have earned on the transmission just received. */
void dsc_forecast_update(dsc_forecast *forecast, double snr_db, const double *rates, unsigned lag);

/* Both only after an update. */
dsc_link_mode dsc_forecast_mode(const dsc_forecast *forecast);
double dsc_forecast_snr_db(const dsc_forecast *forecast);

#endif
