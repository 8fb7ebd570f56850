/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Other users of the band. Levels are in dB over the mean power of a usual burst. */
#ifndef DSC_SIM_MEDIUM_INTERFERERS_H
#define DSC_SIM_MEDIUM_INTERFERERS_H

#include "base/pool.h"

#include <gnuradio/dsc/core/channel.h>

/* Zeros leave each out. */
typedef struct {
    struct {
        double db, hertz;
    } tone; /* a steady carrier */
    struct {
        double db, seconds, every;
    } pulses; /* of white noise: one at a random time in each period */
    struct {
        double db; /* its mean power */
        const dsc_complex *samples;
        size_t count;
    } recording; /* played in a loop, at the medium's sample rate */
} dsc_interference;

/* Start from {0}. */
typedef struct {
    dsc_interference settings;
    double sample_rate, burst_power;
    uint64_t seed;
    dsc_channel *noise;
} dsc_interferers;

/* It keeps a copy of the recording. Even one that failed must be released. */
dsc_status dsc_interferers_init(dsc_interferers *interferers, const dsc_interference *settings,
                                double sample_rate, double sps, uint64_t seed, dsc_pool *pool);
void dsc_interferers_release(const dsc_interferers *interferers);

/* Adds them to the samples from number `first` on. */
void dsc_interfere(const dsc_interferers *interferers, uint64_t first, size_t count,
                   dsc_complex *samples);

#endif
