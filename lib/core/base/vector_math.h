/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Elementary functions on vectors, each good to about 1e-6 over the range that it states. */
#ifndef DSC_BASE_VECTOR_MATH_H
#define DSC_BASE_VECTOR_MATH_H

#include "base/complex.h"
#include "base/vector.h"

#define DSC_LN2 0.6931471806F

/* For x from -80 to 0. */
DSC_INLINE dsc_vec dsc_exp(dsc_vec x)
{
    const dsc_ivec octaves = __builtin_convertvector(x * (1 / DSC_LN2) - 0.5F, dsc_ivec);
    const dsc_vec r = x - __builtin_convertvector(octaves, dsc_vec) * DSC_LN2;
    const dsc_vec tail = 1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120 + r * (1.0F / 720)));
    const dsc_vec series = 1 + r * (1 + r * (0.5F + r * tail));
    return (dsc_vec)((dsc_uvec)series + ((dsc_uvec)octaves << 23));
}

/* For positive, normal x. */
DSC_INLINE dsc_vec dsc_log(dsc_vec x)
{
    const dsc_ivec octaves = ((dsc_ivec)x - (dsc_ivec)dsc_splat(0.70710678F)) >> 23;
    const dsc_vec near_one = (dsc_vec)((dsc_uvec)x - ((dsc_uvec)octaves << 23));
    const dsc_vec s = (near_one - 1) / (near_one + 1);
    const dsc_vec q = s * s;
    const dsc_vec series = s * (2 + q * (2.0F / 3 + q * (2.0F / 5 + q * (2.0F / 7))));
    return series + __builtin_convertvector(octaves, dsc_vec) * DSC_LN2;
}

/* The point on the unit circle at `angle`, where 2^32 is a full turn. */
DSC_INLINE dsc_complex_vec dsc_phasor(dsc_uvec angle)
{
    /* Whole half turns come off exactly, and only change the sign. */
    const dsc_uvec sign = (angle + 0x40000000U) & 0x80000000U;
    const dsc_vec x =
        __builtin_convertvector((dsc_ivec)(angle ^ sign), dsc_vec) * (float)(DSC_PI / 0x1p31);
    const dsc_vec q = x * x;
    const dsc_vec cosine_tail = 1 - q * (1.0F / 30) * (1 - q * (1.0F / 56) * (1 - q * (1.0F / 90)));
    const dsc_vec sine_tail = 1 - q * (1.0F / 42) * (1 - q * (1.0F / 72) * (1 - q * (1.0F / 110)));
    const dsc_vec cosine = 1 - q * 0.5F * (1 - q * (1.0F / 12) * cosine_tail);
    const dsc_vec sine = x * (1 - q * (1.0F / 6) * (1 - q * (1.0F / 20) * sine_tail));
    return (dsc_complex_vec){(dsc_vec)((dsc_uvec)cosine ^ sign), (dsc_vec)((dsc_uvec)sine ^ sign)};
}

#endif
