/* SPDX-License-Identifier: GPL-3.0-or-later */
/* DSP primitives of the modem: VOLK and FFTW wrapped for dsc_complex, and small shared estimators.
 * Throughout the modem, phases are in cycles and frequencies in cycles per sample or per symbol. */
#ifndef DSC_PHY_DSP_H
#define DSC_PHY_DSP_H

#include "base/complex.h"
#include "base/pool.h"

#include <stdalign.h>

/* For the real taps of dsc_filter(): VOLK 2.5 loads them as aligned whether they are or not. */
#define DSC_TAPS_ALIGNED alignas(32)

/* The sum of a[i] * b[i], with b conjugated for dsc_correlate(). */
dsc_complex dsc_filter(const dsc_complex *a, const float *b, size_t count);
dsc_complex dsc_correlate(const dsc_complex *a, const dsc_complex *b, size_t count);

/* dsc_filter() at each of `count` samples in turn. */
void dsc_fir(const dsc_complex *samples, const float *taps, size_t tap_count, size_t count,
             dsc_complex *filtered);

void dsc_multiply(const dsc_complex *a, const dsc_complex *b, size_t count, dsc_complex *products);
void dsc_multiply_conjugate(const dsc_complex *a, const dsc_complex *b, size_t count,
                            dsc_complex *products);
void dsc_conjugate_all(dsc_complex *values, size_t count);
void dsc_powers(const dsc_complex *values, size_t count, float *powers);
double dsc_mean_power(const dsc_complex *values, size_t count);

/* Inline, because VOLK's calls cost more than the short sums that they would do. */
static inline dsc_complex dsc_sum(const dsc_complex *values, size_t count)
{
    dsc_complex sums[4] = {{0, 0}};
    for (; count >= 4; count -= 4, values += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] = dsc_plus(sums[lane], values[lane]);
    for (size_t i = 0; i < count; i++)
        sums[0] = dsc_plus(sums[0], values[i]);
    return dsc_plus(dsc_plus(sums[0], sums[1]), dsc_plus(sums[2], sums[3]));
}

/* As a converter does. NaN becomes 0. */
static inline float dsc_clipped_part(float part, float limit)
{
    const float number = isnan(part) ? 0 : part;
    const float low = number < limit ? number : limit;
    return low > -limit ? low : -limit;
}

static inline dsc_complex dsc_clipped(dsc_complex value, float limit)
{
    return (dsc_complex){dsc_clipped_part(value.re, limit), dsc_clipped_part(value.im, limit)};
}

void dsc_clip_all(dsc_complex *values, size_t count, float limit);

/* The largest |I| or |Q|, and the number of samples whose |I| or |Q| is at least `size`. */
float dsc_largest_part(const dsc_complex *values, size_t count);
size_t dsc_count_reaching(const dsc_complex *values, size_t count, float size);

/* The median of up to 63 evenly spaced values, which bounds the cost of sorting. */
float dsc_rough_median(const float *values, size_t count);

/* Rotates values[i] by first + i * step cycles. */
void dsc_rotate(dsc_complex *values, size_t count, double first, double step);

/* Parabolic interpolation: the peak's offset from the middle of three evenly spaced points, limited
 * to between -1 and 1. */
double dsc_peak_between(double before, double at, double after);

/* Frequency estimation: the f within +-range, in cycles per value, that maximises the periodogram
 * less penalty * f^2. The penalty acts as a Gaussian prior. `scratch` holds `count` values. */
double dsc_strongest_tone(const dsc_complex *values, size_t count, double range, double penalty,
                          dsc_complex *scratch);

/* An FFT from `in` to `out`, both allocated by dsc_fft_init(). Start from {0}. */
typedef struct {
    dsc_complex *in, *out;
    struct fftwf_plan_s *plan;
} dsc_fft;

dsc_status dsc_fft_init(dsc_fft *fft, size_t size, bool forward, dsc_pool *pool);
void dsc_fft_release(const dsc_fft *fft);
void dsc_fft_run(const dsc_fft *fft);

void dsc_hann_window(float *window, size_t size);
/* Windows the FFT's input in place, transforms it, and writes the power in each bin. */
void dsc_periodogram(const dsc_fft *fft, const float *window, size_t size, float *powers);

#endif
