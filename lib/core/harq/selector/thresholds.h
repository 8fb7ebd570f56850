/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The AMC table of SNR thresholds: interpolation over fading and crossover, and outer-loop
 * updates. */
#ifndef DSC_HARQ_SELECTOR_THRESHOLDS_H
#define DSC_HARQ_SELECTOR_THRESHOLDS_H

#include <gnuradio/dsc/core/modes.h>

typedef struct {
    double snr_db;
    double fading; /* 0 for the AWGN table, 1 for the Rayleigh one */
    double crossover;
} dsc_condition;

double dsc_threshold_db(const dsc_thresholds *table, dsc_link_mode mode, dsc_condition condition);

/* Shifts the threshold at `condition`. Entries at other crossovers move too, by less, since the
 * cause of an error usually affects them as well. */
void dsc_threshold_move(dsc_thresholds *table, dsc_link_mode mode, dsc_condition condition,
                        double change_db);

#endif
