/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Watches a radio's samples, whatever they hold: their level, noise floor, clipping and spectrum.
 */
#ifndef DSC_PHY_STREAM_MONITOR_H
#define DSC_PHY_STREAM_MONITOR_H

#include <gnuradio/dsc/core/status.h>

#include "base/internal.h"

#include <stddef.h>
#include <stdint.h>

#define DSC_SPECTRUM_BINS 256

/* Powers are in dB over that of a sample of size 1, without the DC offset, and -INFINITY while all
 * is silent. */
typedef struct {
    uint64_t samples;
    double level_db, floor_db; /* of the loudest stretches, and of the quietest twentieth */
    double clipped;            /* the share of samples whose I or Q is at full scale */
    float spectrum_db[DSC_SPECTRUM_BINS]; /* the mean, from minus to plus half the sample rate */
} dsc_levels;

typedef struct dsc_monitor dsc_monitor;

/* `full_scale` is 0 if it is not known. */
DSC_INTERNAL dsc_status dsc_monitor_create(double full_scale, dsc_monitor **monitor);
DSC_INTERNAL void dsc_monitor_destroy(dsc_monitor *monitor);

DSC_INTERNAL void dsc_monitor_push(dsc_monitor *monitor, const dsc_complex *samples, size_t count);
DSC_INTERNAL dsc_levels dsc_monitor_levels(const dsc_monitor *monitor);

#endif
