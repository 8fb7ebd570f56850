/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/stream/resampler.h"

#include <gnuradio/dsc/core/burst.h>

#include "base/fail.h"
#include "base/row.h"

#include <string.h>

/* Filter phases per sample of the lower rate. Using the nearest leaves an error 58 dB down. */
#define PHASES 256
/* The sinc's length, in samples of the lower rate. It passes 90% of the band, about what the signal
 * needs at 2 samples per symbol and the largest carrier offset. */
#define STREAM_SPAN 32
/* Input samples buffered at a time, which trades memory against the cost of moving the history. */
#define STRETCH 4096
/* Each phase has a multiple of this many taps, so that all start on 32 bytes for VOLK. */
#define ALIGNED_TAPS 8
/* Between clocks that nearly agree, runs of samples share a phase. From this length on, it is
 * faster to filter them together. */
#define SHORTEST_RUN 16

void dsc_interpolator_init(dsc_interpolator *interpolator, double sample_step, size_t span,
                           dsc_pool *pool)
{
    const double width = fmax(sample_step, 1);
    const size_t taps = ALIGNED_TAPS * dsc_divide_up((size_t)((double)span * width), ALIGNED_TAPS);
    const size_t phases = (size_t)ceil(PHASES / width);
    *interpolator = (dsc_interpolator){taps, phases, DSC_TAKE(pool, float, phases *taps)};
    for (size_t phase = 0; interpolator->sinc && phase < phases; phase++) {
        for (size_t i = 0; i < taps; i++) {
            const double x = DSC_PI * ((double)i + 1 - (double)taps / 2 -
                                       ((double)phase + 0.5) / (double)phases);
            const double hann = (1 + cos(2 * x / (double)taps)) / 2;
            interpolator->sinc[phase * taps + i] = (float)(hann * sin(x / width) / x);
        }
    }
}

void dsc_interpolate(const dsc_interpolator *interpolator, const dsc_complex *signal, double first,
                     double sample_step, size_t count, dsc_complex *samples)
{
    const size_t taps = interpolator->taps;
    const double slip = (sample_step - 1) * (double)interpolator->phases; /* for each sample */
    for (size_t i = 0; i < count;) {
        const double time = first + sample_step * (double)i;
        const int64_t whole = (int64_t)time;
        const double place = (time - (double)whole) * (double)interpolator->phases;
        const int64_t phase = (int64_t)place;
        const dsc_complex *from = signal + whole + 1 - taps / 2;
        const float *sinc = interpolator->sinc + (size_t)phase * taps;
        if (fabs(slip) * SHORTEST_RUN > 1) {
            samples[i++] = dsc_filter(from, sinc, taps);
            continue;
        }
        const double until_next = fabs(((double)phase + (slip >= 0) - place) / slip);
        const size_t run = (size_t)fmin(floor(until_next) + 1, (double)(count - i));
        dsc_fir(from, sinc, taps, run, samples + i);
        i += run;
    }
}

void dsc_resampler_init(dsc_resampler *resampler, double sample_step, dsc_pool *pool)
{
    dsc_interpolator_init(&resampler->interpolator, sample_step, STREAM_SPAN, pool);
    resampler->sample_step = sample_step;
    resampler->capacity = 2 * resampler->interpolator.taps + STRETCH;
    resampler->input = DSC_TAKE(pool, dsc_complex, resampler->capacity);
    resampler->held = resampler->interpolator.taps / 2; /* zeros before the first sample */
    resampler->next = (double)resampler->held;
}

static size_t take(dsc_resampler *resampler, const dsc_complex *samples, size_t count, size_t room)
{
    const size_t reach = resampler->interpolator.taps / 2;
    const size_t stale = (size_t)resampler->next - reach;
    resampler->held -= stale;
    resampler->next -= (double)stale;
    memmove(resampler->input, resampler->input + stale, resampler->held * sizeof *samples);

    /* Take only the input that `room` outputs need, so that no output is left pending. */
    const double last = resampler->next + resampler->sample_step * (double)(room - 1);
    const double needed = fmin(floor(last) + (double)reach + 1, (double)resampler->capacity);
    const size_t taken = (size_t)fmin(fmax(needed - (double)resampler->held, 0), (double)count);
    memcpy(resampler->input + resampler->held, samples, taken * sizeof *samples);
    resampler->held += taken;
    return taken;
}

size_t dsc_resample(dsc_resampler *resampler, const dsc_complex *samples, size_t count,
                    dsc_complex *output, size_t *room)
{
    const size_t reach = resampler->interpolator.taps / 2;
    size_t taken = 0;
    size_t written = 0;
    while (taken < count && written < *room) {
        taken += take(resampler, samples + taken, count - taken, *room - written);
        const double ready =
            ceil(((double)(resampler->held - reach) - resampler->next) / resampler->sample_step);
        const size_t more = (size_t)fmin(fmax(ready, 0), (double)(*room - written));
        dsc_interpolate(&resampler->interpolator, resampler->input, resampler->next,
                        resampler->sample_step, more, output + written);
        resampler->next += resampler->sample_step * (double)more;
        written += more;
    }
    *room = written;
    return taken;
}

int dsc_working_sps(double sps)
{
    return sps == floor(sps) && sps <= DSC_MAX_SPS ? (int)sps : DSC_MIN_SPS;
}

dsc_status dsc_check_sps(double sps)
{
    return dsc_check_range("sps", sps, DSC_MIN_FRACTIONAL_SPS, DSC_MAX_FRACTIONAL_SPS);
}
