/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The input monitor: measures the level, noise floor, clipping and spectrum of a radio's samples,
 * without demodulating them. */
#ifndef DSC_PHY_STREAM_MONITOR_H
#define DSC_PHY_STREAM_MONITOR_H

#include <gnuradio/dsc/core/status.h>

#include "base/internal.h"

#include <stddef.h>
#include <stdint.h>

#define DSC_SPECTRUM_BINS 256

/* Powers are in dB relative to a sample of magnitude 1, with the DC offset removed. They are
 * -INFINITY while the input is all zeros. */
typedef struct {
    uint64_t samples;
    double level_db, floor_db;            /* the 98th and 5th percentiles of short-term power */
    double clipped;                       /* the share of samples whose I or Q is at full scale */
    float spectrum_db[DSC_SPECTRUM_BINS]; /* the mean, from minus to plus half the sample rate */
} dsc_levels;

typedef struct dsc_monitor dsc_monitor;

/* `full_scale` is 0 if it is not known. */
DSC_INTERNAL dsc_status dsc_monitor_create(double full_scale, dsc_monitor **monitor);
DSC_INTERNAL void dsc_monitor_destroy(dsc_monitor *monitor);

DSC_INTERNAL void dsc_monitor_push(dsc_monitor *monitor, const dsc_complex *samples, size_t count);
DSC_INTERNAL dsc_levels dsc_monitor_levels(const dsc_monitor *monitor);

#endif
