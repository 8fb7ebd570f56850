/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reading and adjusting a threshold table between its entries. */
#ifndef DSC_HARQ_SELECTOR_THRESHOLDS_H
#define DSC_HARQ_SELECTOR_THRESHOLDS_H

#include <gnuradio/dsc/core/modes.h>

typedef struct {
    double snr_db;
    double fading; /* 0 for the AWGN table, 1 for the Rayleigh one */
    double crossover;
} dsc_condition;

double dsc_threshold_db(const dsc_thresholds *table, dsc_link_mode mode, dsc_condition condition);

/* Other crossovers move too, by less: what makes one entry wrong mostly holds for them. */
void dsc_threshold_move(dsc_thresholds *table, dsc_link_mode mode, dsc_condition condition,
                        double change_db);

#endif
