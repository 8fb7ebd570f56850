/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The vector of 16-bit integers that fixed-point kernels are written over. Every operation gives
 * the same bits on every instruction set.
 *
 * A number is a logarithm, in steps of DSC_OCTAVE to a factor of 2, or a fraction of 2^15.
 *
 * A row fills only half of an AVX-512 register. So loads and stores also name a second row, `apart`
 * lanes further on, which goes in the upper half. Narrower vectors ignore it. */
#ifndef DSC_BASE_FIXED_POINT_H
#define DSC_BASE_FIXED_POINT_H

#include "base/vector.h"

#if defined(DSC_BUILD_AVX512)
#define DSC_FIXED_WIDTH 32
#define DSC_UPPER_HALVES(i) 2 * (i) + 1, 2 * (i) + 33
#define DSC_FIXED_INTRINSIC(operation, a, b)                                                       \
    (dsc_fixed) _mm512_##operation##_epi16((__m512i)(a), (__m512i)(b))
#elif defined(DSC_BUILD_AVX2)
#define DSC_FIXED_WIDTH 16
#define DSC_EVENS_THEN_ODDS 0, 17, 2, 19, 4, 21, 6, 23, 8, 25, 10, 27, 12, 29, 14, 31
#define DSC_FIXED_INTRINSIC(operation, a, b)                                                       \
    (dsc_fixed) _mm256_##operation##_epi16((__m256i)(a), (__m256i)(b))
#else
#define DSC_FIXED_WIDTH 8
#define DSC_EVENS_THEN_ODDS 0, 9, 2, 11, 4, 13, 6, 15
#endif

#define DSC_VECS_IN_FIXED 2
#define DSC_FIXED_ONE INT16_MAX
#define DSC_FRACTION(value) ((int16_t)((value)*32768))

/* Walks so many rows, that follow each other, a vector at a time. `lane` counts on across rows, and
 * the last of an odd number is its own second row. */
// NOLINTBEGIN(bugprone-macro-parentheses): `lane` and `apart` are names
#define DSC_FOR_EACH_FIXED(lane, apart, rows)                                                      \
    for (ptrdiff_t lane = 0, end_ = (ptrdiff_t)(rows)*DSC_LANES, apart = 0;                        \
         apart = lane + DSC_LANES < end_ ? DSC_LANES : 0, lane < end_; lane += DSC_FIXED_WIDTH)
// NOLINTEND(bugprone-macro-parentheses)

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

DSC_INLINE dsc_fixed dsc_fixed_load(const int16_t *from, ptrdiff_t apart)
{
#ifdef DSC_BUILD_AVX512
    return (dsc_fixed)_mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_epi16(from)),
                                         _mm256_loadu_epi16(from + apart), 1);
#else
    (void)apart;
    return *(const dsc_unaligned_fixed *)from;
#endif
}

DSC_INLINE void dsc_fixed_store(int16_t *to, ptrdiff_t apart, dsc_fixed value)
{
#ifdef DSC_BUILD_AVX512
    _mm256_storeu_epi16(to, _mm512_castsi512_si256((__m512i)value));
    _mm256_storeu_epi16(to + apart, _mm512_extracti64x4_epi64((__m512i)value, 1));
#else
    (void)apart;
    *(dsc_unaligned_fixed *)to = value;
#endif
}

/* Where the second vector of floats is, that goes with a fixed-point one. */
DSC_INLINE ptrdiff_t dsc_second_vec(ptrdiff_t apart)
{
    return DSC_FIXED_WIDTH > DSC_LANES ? apart : DSC_WIDTH;
}

/* Lanes first, first + 1, ... of a row, wrapping round at its end. The second row has its own. */
DSC_INLINE dsc_fixed dsc_fixed_load_turned(const dsc_fixed_row *row, ptrdiff_t apart,
                                           const unsigned firsts[2])
{
    const unsigned first = firsts[0];
    (void)apart;
#if defined(DSC_BUILD_AVX512)
    static const int16_t lanes[] = {DSC_EACH_LANE(DSC_LANE_ITSELF), DSC_EACH_LANE(DSC_LANE_ITSELF)};
    const dsc_fixed of_second = {DSC_EACH_LANE(0 *), DSC_EACH_LANE(DSC_LANES + 0 *)};
    const dsc_fixed turned = dsc_fixed_load(lanes + first, (ptrdiff_t)firsts[1] - first);
    return DSC_FIXED_INTRINSIC(permutexvar, turned + of_second, dsc_fixed_load(row->lane, apart));
#elif defined(DSC_BUILD_AVX2)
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
    const dsc_fixed low = dsc_fixed_load(row->lane, 0);
    const dsc_fixed twice[3] = {low, dsc_fixed_load(row->lane + DSC_FIXED_WIDTH, 0), low};
    return dsc_fixed_load((const int16_t *)twice + first % DSC_LANES, 0);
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

/* Negated where `like` is negative. Where that is 0, `value` must be too. */
DSC_INLINE dsc_fixed dsc_fixed_signed(dsc_fixed value, dsc_fixed like)
{
#if defined(DSC_BUILD_AVX512)
    return (dsc_fixed)_mm512_mask_sub_epi16((__m512i)value, _mm512_movepi16_mask((__m512i)like),
                                            _mm512_setzero_si512(), (__m512i)value);
#elif defined(DSC_BUILD_AVX2)
    return DSC_FIXED_INTRINSIC(sign, value, like);
#else
    return (value ^ (like < 0)) - (like < 0);
#endif
}

DSC_INLINE dsc_fixed dsc_fixed_abs(dsc_fixed value)
{
#ifdef DSC_BUILD_AVX512
    return (dsc_fixed)_mm512_abs_epi16((__m512i)value);
#else
    return dsc_fixed_signed(value, value);
#endif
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
    return (dsc_fixed)_mm512_permutexvar_epi64(
        _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
        _mm512_packs_epi32((__m512i)wide[0], (__m512i)wide[1]));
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
    wide[0] = (dsc_ivec)_mm512_cvtepi16_epi32(_mm512_castsi512_si256((__m512i)value));
    wide[1] = (dsc_ivec)_mm512_cvtepi16_epi32(_mm512_extracti64x4_epi64((__m512i)value, 1));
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
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++)
        logs[i] = ((dsc_ivec)a[i] - (dsc_ivec)b[i] + DSC_HALF_A_STEP) >> DSC_STEP_SHIFT;
    return dsc_narrow(logs);
}

/* The logarithm within a step, from as many vectors: a parabola bends each straight piece. */
DSC_INLINE dsc_fixed dsc_close_log(const dsc_vec *values)
{
    dsc_ivec logs[DSC_VECS_IN_FIXED];
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++) {
        const dsc_ivec straight = (dsc_ivec)values[i] - DSC_BITS_OF_ONE;
        const dsc_ivec along = straight >> 15 & 255;      /* its octave, in 256ths */
        const dsc_ivec bend = along * (256 - along) * 44; /* 0.344 x (1 - x), in 2^-23 */
        logs[i] = (straight + bend + DSC_HALF_A_STEP) >> DSC_STEP_SHIFT;
    }
    return dsc_narrow(logs);
}

DSC_INLINE dsc_fixed dsc_load_log(const float *from, ptrdiff_t apart)
{
    dsc_vec values[DSC_VECS_IN_FIXED];
    dsc_vec ones[DSC_VECS_IN_FIXED];
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++) {
        values[i] = dsc_load(from + i * dsc_second_vec(apart));
        ones[i] = dsc_splat(1);
    }
    return dsc_log_ratio(values, ones);
}

/* Log-likelihood ratios, from means that are scaled by `factor` and kept within `surest`. */
DSC_INLINE dsc_fixed dsc_load_ratios(const float *means, ptrdiff_t apart, float factor,
                                     float surest)
{
    dsc_vec one[DSC_VECS_IN_FIXED];
    dsc_vec zero[DSC_VECS_IN_FIXED];
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++) {
        const dsc_vec mean =
            dsc_clamp(factor * dsc_load(means + i * dsc_second_vec(apart)), surest);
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
#ifdef DSC_BUILD_AVX512
        DSC_SHUFFLE((dsc_fixed)even, (dsc_fixed)odd, DSC_EACH_LANE(DSC_UPPER_HALVES));
#else
        DSC_SHUFFLE((dsc_fixed)((words)even >> 16), (dsc_fixed)odd, DSC_EVENS_THEN_ODDS);
#endif
    return (upper_halves >> (DSC_STEP_SHIFT - 16)) - ((127 + 31) * DSC_OCTAVE - 1);
}

/* Takes logarithms as no further than 120 octaves from 0, to stay within a float's range. */
DSC_INLINE void dsc_antilog(dsc_fixed logs, dsc_vec *values)
{
    const dsc_fixed furthest = dsc_fixed_splat(120 * DSC_OCTAVE);
    dsc_ivec wide[DSC_VECS_IN_FIXED];
    dsc_widen(dsc_fixed_min(dsc_fixed_max(logs, -furthest), furthest), wide);
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++)
        values[i] = (dsc_vec)(wide[i] * (1 << DSC_STEP_SHIFT) + DSC_BITS_OF_ONE);
}

DSC_INLINE void dsc_store_antilog(float *to, ptrdiff_t apart, dsc_fixed logs)
{
    dsc_vec values[DSC_VECS_IN_FIXED];
    dsc_antilog(logs, values);
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++)
        dsc_store(to + i * dsc_second_vec(apart), values[i]);
}

/* Stores tanh(ratio / 2). */
DSC_INLINE void dsc_store_means(float *to, ptrdiff_t apart, dsc_fixed ratios)
{
    dsc_vec lr[DSC_VECS_IN_FIXED];
    dsc_antilog(ratios, lr);
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++)
        dsc_store(to + i * dsc_second_vec(apart), (lr[i] - 1) / (lr[i] + 1));
}

#endif
