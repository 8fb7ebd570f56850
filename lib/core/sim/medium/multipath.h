/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The paths from one radio to another, as a tapped delay line whose taps fade independently. */
#ifndef DSC_SIM_MEDIUM_MULTIPATH_H
#define DSC_SIM_MEDIUM_MULTIPATH_H

#include "phy/stream/resampler.h"
#include "sim/medium/medium.h"

#define DSC_MOST_PATHS 9
#define DSC_LONGEST_DELAY 4096 /* samples */
#define DSC_MULTIPATH_STRETCH 4096
/* Of the interpolator, which passes the signal at 2 samples per symbol. */
#define DSC_MULTIPATH_SPAN 16

typedef struct {
    double delay; /* in samples */
    dsc_complex size;
} dsc_ray;

/* Start from {0}. */
typedef struct {
    dsc_ray paths[DSC_MOST_PATHS];
    size_t count;
    bool are_independent; /* or else all fade as one */
    size_t reach;         /* samples before an instant that it reads */
    dsc_channel_settings fading;
    dsc_channel *gains[DSC_MOST_PATHS];
    dsc_interpolator interpolator;
} dsc_multipath;

/* Even one that failed must be released. */
dsc_status dsc_multipath_init(dsc_multipath *multipath, const dsc_medium_settings *settings,
                              dsc_pool *pool);
void dsc_multipath_release(const dsc_multipath *multipath);

/* Takes the fading of the radios that `seed` stands for, from a burst and a sample on. */
void dsc_multipath_seek(const dsc_multipath *multipath, uint64_t seed, uint64_t burst,
                        uint64_t sample);

/* What arrives at up to a stretch of instants of `sent`, `sample_step` samples apart. */
void dsc_multipath_carry(const dsc_multipath *multipath, const dsc_complex *sent, double first,
                         double sample_step, size_t count, dsc_complex *heard);

#endif
