/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Arithmetic on dsc_complex. C's own complex multiply is slowed by its rules for infinity. */
#ifndef DSC_BASE_COMPLEX_H
#define DSC_BASE_COMPLEX_H

#include <gnuradio/dsc/core/status.h>

#include <math.h>

#define DSC_PI 3.14159265358979323846

static inline dsc_complex dsc_plus(dsc_complex a, dsc_complex b)
{
    return (dsc_complex){a.re + b.re, a.im + b.im};
}

static inline dsc_complex dsc_minus(dsc_complex a, dsc_complex b)
{
    return (dsc_complex){a.re - b.re, a.im - b.im};
}

static inline dsc_complex dsc_times(dsc_complex a, dsc_complex b)
{
    return (dsc_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline dsc_complex dsc_conjugate(dsc_complex z)
{
    return (dsc_complex){z.re, -z.im};
}

static inline dsc_complex dsc_scaled(dsc_complex z, float factor)
{
    return (dsc_complex){factor * z.re, factor * z.im};
}

/* The point on the unit circle after `turns` full turns. */
static inline dsc_complex dsc_turned(double turns)
{
    return (dsc_complex){(float)cos(2 * DSC_PI * turns), (float)sin(2 * DSC_PI * turns)};
}

static inline float dsc_power(dsc_complex z)
{
    return z.re * z.re + z.im * z.im;
}

#endif
