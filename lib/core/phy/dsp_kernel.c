/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/dsp_kernel.h"

#include "base/vector.h"

/* Samples rotated from one table of phasors. A longer table takes longer to fill on each call, and
 * a shorter one needs more steps in double precision. */
#define ROTATION_STRETCH 32
/* Independent sums hide the latency of addition. */
#define SUMS ((size_t)4)

#define LANE_OF_OTHER_PART(i) ((i) ^ 1)

DSC_INLINE void fir_vectors(const float *parts, const float *taps, size_t tap_count, size_t vectors,
                            float *filtered)
{
    dsc_vec sums[2 * SUMS] = {{0}};
    for (size_t tap = 0; tap < tap_count; tap++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < vectors; i++)
            sums[i] += taps[tap] * dsc_load(parts + 2 * tap + i * DSC_WIDTH);
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < vectors; i++)
        dsc_store(filtered + i * DSC_WIDTH, sums[i]);
}

static void fir(const dsc_complex *samples, const float *taps, size_t tap_count, size_t count,
                dsc_complex *filtered)
{
    const float *from = &samples->re;
    float *to = &filtered->re;
    size_t done = 0;
    for (; done + 2 * SUMS * DSC_WIDTH <= 2 * count; done += 2 * SUMS * DSC_WIDTH)
        fir_vectors(from + done, taps, tap_count, 2 * SUMS, to + done);
    for (; done + DSC_WIDTH <= 2 * count; done += DSC_WIDTH)
        fir_vectors(from + done, taps, tap_count, 1, to + done);
    if (done > 0 && done < 2 * count) { /* the last vector overlaps the one before */
        done = 2 * count - DSC_WIDTH;
        fir_vectors(from + done, taps, tap_count, 1, to + done);
        return;
    }
    for (; done < 2 * count; done++) {
        to[done] = 0;
        for (size_t tap = 0; tap < tap_count; tap++)
            to[done] += taps[tap] * from[done + 2 * tap];
    }
}

/* In double precision, so that a million steps do not drift. */
typedef struct {
    double re, im;
} phasor;

static phasor phasor_at(double turns)
{
    return (phasor){cos(2 * DSC_PI * turns), sin(2 * DSC_PI * turns)};
}

static phasor advanced(phasor a, phasor by)
{
    return (phasor){a.re * by.re - a.im * by.im, a.re * by.im + a.im * by.re};
}

/* VOLK's rotator takes several times as long, since each of its steps waits for the last. */
static void rotate(dsc_complex *values, size_t count, double first, double step)
{
    float real[2 * ROTATION_STRETCH];      /* each twice */
    float imaginary[2 * ROTATION_STRETCH]; /* each negated, and then as it is */
    const phasor one_step = phasor_at(step);
    phasor stride = {1, 0};
    for (size_t i = 0; i < ROTATION_STRETCH; i++, stride = advanced(stride, one_step)) {
        real[2 * i] = real[2 * i + 1] = (float)stride.re;
        imaginary[2 * i] = -(imaginary[2 * i + 1] = (float)stride.im);
    }
    const dsc_vec signs = dsc_negate_lanes(dsc_splat(1), 0x5555);
    phasor start = phasor_at(first);
    size_t done = 0;
    for (; done + ROTATION_STRETCH <= count;
         done += ROTATION_STRETCH, start = advanced(start, stride)) {
        const float re = (float)start.re;
        const dsc_vec im = (float)start.im * signs;
        for (size_t i = 0; i < 2 * (size_t)ROTATION_STRETCH; i += DSC_WIDTH) {
            const dsc_vec a = dsc_load(real + i);
            const dsc_vec b = dsc_load(imaginary + i);
            const dsc_vec value = dsc_load(&values[done].re + i);
            const dsc_vec swapped = DSC_SHUFFLE(value, value, DSC_EACH_LANE(LANE_OF_OTHER_PART));
            dsc_store(&values[done].re + i,
                      value * (re * a - im * b) + swapped * (re * b + im * a));
        }
    }
    const dsc_complex base = {(float)start.re, (float)start.im};
    for (size_t i = 0; done + i < count; i++)
        values[done + i] = dsc_times(
            values[done + i], dsc_times(base, (dsc_complex){real[2 * i], imaginary[2 * i + 1]}));
}

static void clip(dsc_complex *values, size_t count, float limit)
{
    size_t done = 0;
    for (; done + DSC_WIDTH / 2 <= count; done += DSC_WIDTH / 2) {
        const dsc_vec parts = dsc_load(&values[done].re);
        dsc_store(&values[done].re,
                  dsc_select(dsc_abs(parts) >= 0, dsc_clamp(parts, limit), dsc_splat(0)));
    }
    for (; done < count; done++)
        values[done] = dsc_clipped(values[done], limit);
}

static float energy(const dsc_complex *values, size_t count)
{
    const float *parts = &values->re;
    dsc_vec sums[SUMS] = {{0}};
    size_t done = 0;
    for (; done + SUMS * DSC_WIDTH <= 2 * count; done += SUMS * DSC_WIDTH)
        for (size_t i = 0; i < SUMS; i++)
            sums[i] +=
                dsc_load(parts + done + i * DSC_WIDTH) * dsc_load(parts + done + i * DSC_WIDTH);
    for (; done + DSC_WIDTH <= 2 * count; done += DSC_WIDTH)
        sums[0] += dsc_load(parts + done) * dsc_load(parts + done);
    const dsc_vec all = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    float quarters[4] = {0};
    for (size_t i = 0; i < DSC_WIDTH; i++)
        quarters[i % 4] += all[i];
    for (; done < 2 * count; done++)
        quarters[0] += parts[done] * parts[done];
    return (quarters[0] + quarters[1]) + (quarters[2] + quarters[3]);
}

const dsc_dsp_kernels DSC_KERNEL(dsc_dsp) = {fir, rotate, clip, energy};
