/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An arbitrary-rate polyphase resampler: band-limited interpolation by a windowed sinc. */
#ifndef DSC_PHY_STREAM_RESAMPLER_H
#define DSC_PHY_STREAM_RESAMPLER_H

#include "phy/dsp.h"

typedef struct {
    size_t taps, phases;
    float *sinc; /* [phases][taps] */
} dsc_interpolator;

/* For instants about `sample_step` samples apart. The sinc is `span` samples of the lower rate
 * long, and its passband ends 1.5 / span of that rate short of the Nyquist frequency. The caller
 * checks the pool. */
void dsc_interpolator_init(dsc_interpolator *interpolator, double sample_step, size_t span,
                           dsc_pool *pool);

/* The signal at the `count` instants first + i * sample_step. It reads taps / 2 samples to either
 * side of each. */
void dsc_interpolate(const dsc_interpolator *interpolator, const dsc_complex *signal, double first,
                     double sample_step, size_t count, dsc_complex *samples);

/* For a stream: output sample i is at input sample i * sample_step. */
typedef struct {
    dsc_interpolator interpolator;
    double sample_step;
    dsc_complex *input;
    size_t held, capacity;
    double next; /* the instant of the next output, within `input` */
} dsc_resampler;

/* The caller checks the pool. */
void dsc_resampler_init(dsc_resampler *resampler, double sample_step, dsc_pool *pool);

/* Writes at most `*room` samples, and sets `*room` to the number written. Returns how many input
 * samples it took. */
size_t dsc_resample(dsc_resampler *resampler, const dsc_complex *samples, size_t count,
                    dsc_complex *output, size_t *room);

/* The whole samples per symbol at which the modem works, for a stream of `sps`. */
int dsc_working_sps(double sps);

dsc_status dsc_check_sps(double sps);

#endif
