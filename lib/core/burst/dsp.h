/* VOLK and FFTW in terms of dsc_complex, and the small estimators that the receiver shares. */
#ifndef DSC_BURST_DSP_H
#define DSC_BURST_DSP_H

#include "base/complex.h"
#include "base/pool.h"

#include <stdalign.h>

/* For the real taps of dsc_filter(): VOLK 2.5 loads them as aligned whether they are or not. */
#define DSC_TAPS_ALIGNED alignas(32)

/* The sum of a[i] * b[i], with b conjugated for dsc_correlate(). */
dsc_complex dsc_filter(const dsc_complex *a, const float *b, size_t count);
dsc_complex dsc_correlate(const dsc_complex *a, const dsc_complex *b, size_t count);

void dsc_multiply(const dsc_complex *a, const dsc_complex *b, size_t count, dsc_complex *products);
void dsc_powers(const dsc_complex *values, size_t count, float *powers);

/* Turns values[i] by first + i * step turns. */
void dsc_rotate(dsc_complex *values, size_t count, double first, double step);

/* Where a parabola through three evenly spaced points peaks, from -1 to 1. */
double dsc_peak_between(double before, double at, double after);

/* The frequency within +-range, in turns per value, with the highest power after `penalty` times
 * its square is taken off. Uses `scratch` for `count` values. */
double dsc_strongest_tone(const dsc_complex *values, size_t count, double range, double penalty,
                          dsc_complex *scratch);

/* From `in` to `out`, which belong to it. Start from {0}. */
typedef struct {
    dsc_complex *in, *out;
    struct fftwf_plan_s *plan;
} dsc_fft;

dsc_status dsc_fft_init(dsc_fft *fft, size_t size, bool forward, dsc_pool *pool);
void dsc_fft_release(const dsc_fft *fft);
void dsc_fft_run(const dsc_fft *fft);

#endif
