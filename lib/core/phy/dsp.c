/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/dsp.h"

#include "base/fail.h"
#include "phy/dsp_kernel.h"

#include <fftw3.h>
#include <stdlib.h>
#include <volk/volk.h>

static const dsc_dsp_kernels *kernels;

/* A DSC_KERNEL that cannot be run is reported by whatever makes a modem. */
__attribute__((constructor)) static void choose_kernels(void)
{
    dsc_isa isa = DSC_PORTABLE;
    const bool is_chosen = dsc_choose_isa(&isa) == DSC_OK;
    kernels = DSC_KERNELS_FOR(dsc_dsp, is_chosen ? isa : DSC_PORTABLE);
}

void dsc_fir(const dsc_complex *samples, const float *taps, size_t tap_count, size_t count,
             dsc_complex *filtered)
{
    kernels->fir(samples, taps, tap_count, count, filtered);
}

dsc_complex dsc_filter(const dsc_complex *a, const float *b, size_t count)
{
    lv_32fc_t sum = 0;
    volk_32fc_32f_dot_prod_32fc(&sum, (const lv_32fc_t *)a, b, (unsigned)count);
    return (dsc_complex){lv_creal(sum), lv_cimag(sum)};
}

dsc_complex dsc_correlate(const dsc_complex *a, const dsc_complex *b, size_t count)
{
    lv_32fc_t sum = 0;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, (const lv_32fc_t *)a, (const lv_32fc_t *)b,
                                         (unsigned)count);
    return (dsc_complex){lv_creal(sum), lv_cimag(sum)};
}

void dsc_multiply(const dsc_complex *a, const dsc_complex *b, size_t count, dsc_complex *products)
{
    volk_32fc_x2_multiply_32fc((lv_32fc_t *)products, (const lv_32fc_t *)a, (const lv_32fc_t *)b,
                               (unsigned)count);
}

void dsc_multiply_conjugate(const dsc_complex *a, const dsc_complex *b, size_t count,
                            dsc_complex *products)
{
    volk_32fc_x2_multiply_conjugate_32fc((lv_32fc_t *)products, (const lv_32fc_t *)a,
                                         (const lv_32fc_t *)b, (unsigned)count);
}

void dsc_conjugate_all(dsc_complex *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i].im = -values[i].im;
}

void dsc_powers(const dsc_complex *values, size_t count, float *powers)
{
    volk_32fc_magnitude_squared_32f(powers, (const lv_32fc_t *)values, (unsigned)count);
}

double dsc_mean_power(const dsc_complex *values, size_t count)
{
    return kernels->energy(values, count) / (double)count;
}

void dsc_clip_all(dsc_complex *values, size_t count, float limit)
{
    kernels->clip(values, count, limit);
}

static float larger_part(dsc_complex value)
{
    return fabsf(value.re) > fabsf(value.im) ? fabsf(value.re) : fabsf(value.im);
}

float dsc_largest_part(const dsc_complex *values, size_t count)
{
    float largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = larger_part(values[i]) > largest ? larger_part(values[i]) : largest;
    return largest;
}

size_t dsc_count_reaching(const dsc_complex *values, size_t count, float size)
{
    size_t reaching = 0;
    for (size_t i = 0; i < count; i++)
        reaching += larger_part(values[i]) >= size;
    return reaching;
}

static int by_size(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float dsc_rough_median(const float *values, size_t count)
{
    float chosen[63] = {0};
    const size_t room = sizeof chosen / sizeof *chosen;
    const size_t used = count < room ? count : room;
    for (size_t i = 0; i < used; i++)
        chosen[i] = values[i * count / used];
    qsort(chosen, used, sizeof *chosen, by_size);
    return chosen[used / 2];
}

void dsc_rotate(dsc_complex *values, size_t count, double first, double step)
{
    kernels->rotate(values, count, first, step);
}

double dsc_peak_between(double before, double at, double after)
{
    const double curvature = 2 * at - before - after;
    if (!(curvature > 0))
        return after > before ? 1 : -1;
    return fmin(fmax((after - before) / (2 * curvature), -1), 1);
}

static double tone_score(const dsc_complex *values, size_t count, double frequency, double penalty,
                         dsc_complex *scratch)
{
    for (size_t i = 0; i < count; i++)
        scratch[i] = (dsc_complex){1, 0};
    dsc_rotate(scratch, count, 0, frequency);
    return dsc_power(dsc_correlate(values, scratch, count)) - penalty * frequency * frequency;
}

double dsc_strongest_tone(const dsc_complex *values, size_t count, double range, double penalty,
                          dsc_complex *scratch)
{
    /* Six grid points for each DFT bin keep the final parabola on the top of the main lobe. */
    const int steps = (int)ceil(range * 6 * (double)count);
    const double step = range / steps;
    double best = 0;
    double highest = -INFINITY;
    for (int i = -steps; i <= steps; i++) {
        const double score = tone_score(values, count, i * step, penalty, scratch);
        if (score > highest) {
            highest = score;
            best = i * step;
        }
    }
    return best + step * dsc_peak_between(tone_score(values, count, best - step, penalty, scratch),
                                          highest,
                                          tone_score(values, count, best + step, penalty, scratch));
}

dsc_status dsc_fft_init(dsc_fft *fft, size_t size, bool forward, dsc_pool *pool)
{
    fft->in = DSC_TAKE(pool, dsc_complex, size);
    fft->out = DSC_TAKE(pool, dsc_complex, size);
    DSC_TRY(dsc_pool_status(pool));
    fftwf_make_planner_thread_safe();
    fft->plan = fftwf_plan_dft_1d((int)size, (fftwf_complex *)fft->in, (fftwf_complex *)fft->out,
                                  forward ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE);
    return fft->plan ? DSC_OK : DSC_FAIL(DSC_NO_MEMORY, "FFTW made no plan");
}

void dsc_fft_release(const dsc_fft *fft)
{
    if (fft->plan)
        fftwf_destroy_plan(fft->plan);
}

void dsc_fft_run(const dsc_fft *fft)
{
    fftwf_execute(fft->plan);
}

void dsc_hann_window(float *window, size_t size)
{
    for (size_t i = 0; i < size; i++)
        window[i] = (float)(1 - cos(2 * DSC_PI * (double)i / (double)size)) / 2;
}

void dsc_periodogram(const dsc_fft *fft, const float *window, size_t size, float *powers)
{
    for (size_t i = 0; i < size; i++)
        fft->in[i] = dsc_scaled(fft->in[i], window[i]);
    dsc_fft_run(fft);
    dsc_powers(fft->out, size, powers);
}
