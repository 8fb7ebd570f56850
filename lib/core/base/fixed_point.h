/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The vector of 16-bit integers that fixed-point kernels are written over. Every operation gives
 * the same bits on every instruction set.
 *
 * A number is a logarithm, in steps of DSC_OCTAVE to a factor of 2, or a fraction of 2^15. */
#ifndef DSC_BASE_FIXED_POINT_H
#define DSC_BASE_FIXED_POINT_H

#include "base/vector.h"

#if defined(DSC_BUILD_AVX512) || defined(DSC_BUILD_AVX2)
#define DSC_FIXED_WIDTH 16
#define DSC_EVENS_THEN_ODDS 0, 17, 2, 19, 4, 21, 6, 23, 8, 25, 10, 27, 12, 29, 14, 31
#define DSC_FIXED_INTRINSIC(operation, a, b)                                                       \
    (dsc_fixed) _mm256_##operation##_epi16((__m256i)(a), (__m256i)(b))
#else
#define DSC_FIXED_WIDTH 8
#define DSC_EVENS_THEN_ODDS 0, 9, 2, 11, 4, 13, 6, 15
#endif

#define DSC_VECS_IN_FIXED (DSC_FIXED_WIDTH / DSC_WIDTH)
#define DSC_FIXED_ONE INT16_MAX
#define DSC_FRACTION(value) ((int16_t)((value)*32768))

/* Fixed-point passes borrow the memory of exact ones, so these may alias. */
typedef int16_t dsc_fixed __attribute__((vector_size(2 * DSC_FIXED_WIDTH), may_alias));
typedef int16_t dsc_unaligned_fixed
    __attribute__((vector_size(2 * DSC_FIXED_WIDTH), aligned(2), may_alias));
/* The same bits as half as many lanes. */
typedef int32_t dsc_pairs __attribute__((vector_size(2 * DSC_FIXED_WIDTH)));

DSC_INLINE dsc_fixed dsc_fixed_splat(int16_t value)
{
    return value + (dsc_fixed){0};
}

DSC_INLINE dsc_fixed dsc_fixed_load(const int16_t *from)
{
    return *(const dsc_unaligned_fixed *)from;
}

DSC_INLINE void dsc_fixed_store(int16_t *to, dsc_fixed value)
{
    *(dsc_unaligned_fixed *)to = value;
}

/* Lanes first, first + 1, ... of a row, wrapping round at its end. */
DSC_INLINE dsc_fixed dsc_fixed_load_turned(const dsc_fixed_row *row, unsigned first)
{
#ifdef DSC_FIXED_INTRINSIC
    const dsc_fixed lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const __m256i bytes = (__m256i)(lanes * 0x202 + 0x100 + (int16_t)(first * 0x202));
    const __m128i *halves = (const __m128i *)row->lane;
    return (dsc_fixed)_mm256_blendv_epi8(
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(halves[0]), bytes),
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(halves[1]), bytes),
        _mm256_slli_epi16(bytes, 3));
#elif defined(DSC_BUILD_NEON)
    const dsc_fixed lanes = ((dsc_fixed){0, 1, 2, 3, 4, 5, 6, 7} + (int16_t)first) & 15;
    return (dsc_fixed)vqtbl2q_u8(vld1q_u8_x2((const uint8_t *)row->lane),
                                 (uint8x16_t)(lanes * 0x202 + 0x100));
#else
    const dsc_fixed low = dsc_fixed_load(row->lane);
    const dsc_fixed twice[3] = {low, dsc_fixed_load(row->lane + DSC_FIXED_WIDTH), low};
    return dsc_fixed_load((const int16_t *)twice + first % DSC_LANES);
#endif
}

DSC_INLINE dsc_fixed dsc_fixed_max(dsc_fixed a, dsc_fixed b)
{
#ifdef DSC_FIXED_INTRINSIC
    return DSC_FIXED_INTRINSIC(max, a, b);
#elif defined(DSC_BUILD_NEON)
    return vmaxq_s16(a, b);
#else
    return (a & (a > b)) | (b & ~(a > b));
#endif
}

DSC_INLINE dsc_fixed dsc_fixed_min(dsc_fixed a, dsc_fixed b)
{
#ifdef DSC_FIXED_INTRINSIC
    return DSC_FIXED_INTRINSIC(min, a, b);
#elif defined(DSC_BUILD_NEON)
    return vminq_s16(a, b);
#else
    return (a & (a < b)) | (b & ~(a < b));
#endif
}

/* Times the sign of `like`, which is -1, 0 or 1. */
DSC_INLINE dsc_fixed dsc_fixed_signed(dsc_fixed value, dsc_fixed like)
{
#ifdef DSC_FIXED_INTRINSIC
    return DSC_FIXED_INTRINSIC(sign, value, like);
#else
    return value * ((like < 0) - (like > 0));
#endif
}

DSC_INLINE dsc_fixed dsc_fixed_abs(dsc_fixed value)
{
    return dsc_fixed_signed(value, value);
}

/* One multiply, where a compiler that saw the factor would make several shifts and adds. */
DSC_INLINE dsc_fixed dsc_times_whole(dsc_fixed value, int16_t factor)
{
    __asm__("" : "+r"(factor));
    return value * factor;
}

/* Rounded to the nearest. Not both may be -2^15. */
DSC_INLINE dsc_fixed dsc_times_fraction(dsc_fixed value, dsc_fixed fraction)
{
#ifdef DSC_FIXED_INTRINSIC
    return DSC_FIXED_INTRINSIC(mulhrs, value, fraction);
#elif defined(DSC_BUILD_NEON)
    return vqrdmulhq_s16(value, fraction);
#else
    typedef int32_t wide __attribute__((vector_size(4 * DSC_FIXED_WIDTH)));
    const wide product =
        __builtin_convertvector(value, wide) * __builtin_convertvector(fraction, wide);
    return __builtin_convertvector((product + 0x4000) >> 15, dsc_fixed);
#endif
}

DSC_INLINE dsc_pairs dsc_sum_pairs(dsc_fixed value)
{
    const dsc_pairs pairs = (dsc_pairs)value;
    return (pairs >> 16) + (((pairs & 0xFFFF) ^ 0x8000) - 0x8000);
}

/* From DSC_VECS_IN_FIXED vectors of numbers that fit. */
DSC_INLINE dsc_fixed dsc_narrow(const dsc_ivec *wide)
{
#if defined(DSC_BUILD_AVX512)
    return __builtin_convertvector(wide[0], dsc_fixed);
#elif defined(DSC_BUILD_AVX2)
    return (dsc_fixed)_mm256_permute4x64_epi64(
        _mm256_packs_epi32((__m256i)wide[0], (__m256i)wide[1]), 0xD8);
#else
    return DSC_SHUFFLE((dsc_fixed)wide[0], (dsc_fixed)wide[1], 0, 2, 4, 6, 8, 10, 12, 14);
#endif
}

DSC_INLINE void dsc_widen(dsc_fixed value, dsc_ivec *wide)
{
#if defined(DSC_BUILD_AVX512)
    wide[0] = __builtin_convertvector(value, dsc_ivec);
#elif defined(DSC_BUILD_AVX2)
    wide[0] = (dsc_ivec)_mm256_cvtepi16_epi32(_mm256_castsi256_si128((__m256i)value));
    wide[1] = (dsc_ivec)_mm256_cvtepi16_epi32(_mm256_extracti128_si256((__m256i)value, 1));
#else
    wide[0] = (dsc_ivec)DSC_SHUFFLE(value, value, 0, 0, 1, 1, 2, 2, 3, 3) >> 16;
    wide[1] = (dsc_ivec)DSC_SHUFFLE(value, value, 4, 4, 5, 5, 6, 6, 7, 7) >> 16;
#endif
}

/* A float's bits are its logarithm, drawn straight between powers of 2: 0.06 nat off at most. */
#define DSC_BITS_OF_ONE 0x3F800000
#define DSC_STEP_SHIFT (23 - DSC_OCTAVE_BITS)
#define DSC_HALF_A_STEP (1 << (DSC_STEP_SHIFT - 1))

/* The logarithm of a / b, from DSC_VECS_IN_FIXED vectors of each that are not negative. */
DSC_INLINE dsc_fixed dsc_log_ratio(const dsc_vec *a, const dsc_vec *b)
{
    dsc_ivec logs[DSC_VECS_IN_FIXED];
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++)
        logs[i] = ((dsc_ivec)a[i] - (dsc_ivec)b[i] + DSC_HALF_A_STEP) >> DSC_STEP_SHIFT;
    return dsc_narrow(logs);
}

/* The logarithm within a step, from as many vectors: a parabola bends each straight piece. */
DSC_INLINE dsc_fixed dsc_close_log(const dsc_vec *values)
{
    dsc_ivec logs[DSC_VECS_IN_FIXED];
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++) {
        const dsc_ivec straight = (dsc_ivec)values[i] - DSC_BITS_OF_ONE;
        const dsc_ivec along = straight >> 15 & 255;      /* its octave, in 256ths */
        const dsc_ivec bend = along * (256 - along) * 44; /* 0.344 x (1 - x), in 2^-23 */
        logs[i] = (straight + bend + DSC_HALF_A_STEP) >> DSC_STEP_SHIFT;
    }
    return dsc_narrow(logs);
}

DSC_INLINE dsc_fixed dsc_load_log(const float *from)
{
    dsc_vec values[DSC_VECS_IN_FIXED];
    dsc_vec ones[DSC_VECS_IN_FIXED];
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++) {
        values[i] = dsc_load(from + i * DSC_WIDTH);
        ones[i] = dsc_splat(1);
    }
    return dsc_log_ratio(values, ones);
}

/* Log-likelihood ratios, from means that are scaled by `factor` and kept within `surest`. */
DSC_INLINE dsc_fixed dsc_load_ratios(const float *means, float factor, float surest)
{
    dsc_vec one[DSC_VECS_IN_FIXED];
    dsc_vec zero[DSC_VECS_IN_FIXED];
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++) {
        const dsc_vec mean = dsc_clamp(factor * dsc_load(means + i * DSC_WIDTH), surest);
        one[i] = 1 + mean;
        zero[i] = 1 - mean;
    }
    return dsc_log_ratio(one, zero);
}

/* For a positive fraction. Rounded up, so that the greatest fraction has the logarithm 0. */
DSC_INLINE dsc_fixed dsc_log_of_fraction(dsc_fixed fraction)
{
    typedef float floats __attribute__((vector_size(2 * DSC_FIXED_WIDTH)));
    typedef uint32_t words __attribute__((vector_size(2 * DSC_FIXED_WIDTH)));
    /* Each lane is read as the upper half of a pair, to which the lower adds less than 1. */
    const floats even = __builtin_convertvector((dsc_pairs)((words)fraction << 16), floats);
    const floats odd = __builtin_convertvector((dsc_pairs)fraction, floats);
    const dsc_fixed upper_halves =
        DSC_SHUFFLE((dsc_fixed)((words)even >> 16), (dsc_fixed)odd, DSC_EVENS_THEN_ODDS);
    return (upper_halves >> (DSC_STEP_SHIFT - 16)) - ((127 + 31) * DSC_OCTAVE - 1);
}

/* Takes logarithms as no further than 120 octaves from 0, to stay within a float's range. */
DSC_INLINE void dsc_antilog(dsc_fixed logs, dsc_vec *values)
{
    const dsc_fixed furthest = dsc_fixed_splat(120 * DSC_OCTAVE);
    dsc_ivec wide[DSC_VECS_IN_FIXED];
    dsc_widen(dsc_fixed_min(dsc_fixed_max(logs, -furthest), furthest), wide);
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++)
        values[i] = (dsc_vec)(wide[i] * (1 << DSC_STEP_SHIFT) + DSC_BITS_OF_ONE);
}

DSC_INLINE void dsc_store_antilog(float *to, dsc_fixed logs)
{
    dsc_vec values[DSC_VECS_IN_FIXED];
    dsc_antilog(logs, values);
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++)
        dsc_store(to + i * DSC_WIDTH, values[i]);
}

/* Stores tanh(ratio / 2). */
DSC_INLINE void dsc_store_means(float *to, dsc_fixed ratios)
{
    dsc_vec lr[DSC_VECS_IN_FIXED];
    dsc_antilog(ratios, lr);
    for (size_t i = 0; i < DSC_VECS_IN_FIXED; i++)
        dsc_store(to + i * DSC_WIDTH, (lr[i] - 1) / (lr[i] + 1));
}

#endif
