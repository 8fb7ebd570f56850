/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The ends of the link on a channel of symbols, in place of their modems and the air. There is no
 * preamble, pilot, latency or collision. Messages arrive intact, and an answer comes with the true
 * gains of its fading. The functions are like those of medium.h. */
#ifndef DSC_SIM_MEDIUM_IDEAL_MEDIUM_H
#define DSC_SIM_MEDIUM_IDEAL_MEDIUM_H

#include "sim/medium/medium.h"

typedef struct dsc_ideal_medium dsc_ideal_medium;

/* A block of fading is an answer. */
DSC_INTERNAL dsc_status dsc_ideal_medium_create(const dsc_channel_settings *channel,
                                                dsc_ideal_medium **medium);
DSC_INTERNAL void dsc_ideal_medium_destroy(dsc_ideal_medium *medium);

DSC_INTERNAL dsc_status dsc_ideal_medium_open(dsc_ideal_medium *medium, int port);
DSC_INTERNAL dsc_status dsc_ideal_medium_place_sensor(dsc_ideal_medium *medium, int port,
                                                      double loss_db);
DSC_INTERNAL dsc_status dsc_ideal_medium_impair(dsc_ideal_medium *medium, int port, double loss,
                                                double delay);

DSC_INTERNAL uint64_t dsc_ideal_medium_bursts(const dsc_ideal_medium *medium);

DSC_INTERNAL bool dsc_run_ideal_stations(dsc_ideal_medium *medium, dsc_station *const *stations,
                                         int count, double seconds);

#endif
