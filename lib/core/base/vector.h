/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The vector type that kernels are written over, as wide as the instruction set being compiled
 * for. Arithmetic and comparisons are the compiler's operators; the rest is here. */
#ifndef DSC_BASE_VECTOR_H
#define DSC_BASE_VECTOR_H

#include "base/row.h"

#include <gnuradio/dsc/core/status.h>

#include <math.h>

#if defined(DSC_BUILD_AVX512)
#include <immintrin.h>
#define DSC_KERNEL(table) table##_avx512
#define DSC_WIDTH 16
#define DSC_INTRINSIC(operation) _mm512_##operation##_ps
#define DSC_EACH_LANE(f)                                                                           \
    f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14), \
        f(15)
#elif defined(DSC_BUILD_AVX2)
#include <immintrin.h>
#define DSC_KERNEL(table) table##_avx2
#define DSC_WIDTH 8
#define DSC_INTRINSIC(operation) _mm256_##operation##_ps
#define DSC_EACH_LANE(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#elif defined(DSC_BUILD_NEON)
#include <arm_neon.h>
#define DSC_KERNEL(table) table##_neon
#define DSC_WIDTH 4
#define DSC_EACH_LANE(f) f(0), f(1), f(2), f(3)
#else
#define DSC_KERNEL(table) table##_portable
#define DSC_WIDTH 4
#define DSC_EACH_LANE(f) f(0), f(1), f(2), f(3)
#endif

#define DSC_INLINE static inline __attribute__((always_inline))

#ifdef DSC_SANITIZED /* unrolled, the sanitizers' checks take many minutes to compile */
#define DSC_UNROLL_FULLY
#else
#define DSC_UNROLL_FULLY _Pragma("GCC unroll 32")
#endif

/* Lanes of a and then b, by their numbers. GCC has the first form from version 12. */
#if __has_builtin(__builtin_shufflevector)
#define DSC_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define DSC_LANE_NUMBERS_FOR(a) __typeof__(((a) == (a))[0]) __attribute__((vector_size(sizeof(a))))
#define DSC_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (DSC_LANE_NUMBERS_FOR(a)){__VA_ARGS__})
#endif

typedef float dsc_vec __attribute__((vector_size(4 * DSC_WIDTH)));
typedef int32_t dsc_ivec __attribute__((vector_size(4 * DSC_WIDTH))); /* also comparison results */
typedef uint32_t dsc_uvec __attribute__((vector_size(4 * DSC_WIDTH)));
typedef float dsc_unaligned_vec __attribute__((vector_size(4 * DSC_WIDTH), aligned(4)));

typedef struct {
    dsc_vec re, im;
} dsc_complex_vec;

#define DSC_LANE_ITSELF(i) (i)
#define DSC_LANE_OF_REAL(i) (2 * (i))
#define DSC_LANE_OF_IMAGINARY(i) (2 * (i) + 1)
#define DSC_LANE_OF_LOW_PAIRS(i) ((i) / 2 + (i) % 2 * DSC_WIDTH)
#define DSC_LANE_OF_HIGH_PAIRS(i) (DSC_LANE_OF_LOW_PAIRS(i) + DSC_WIDTH / 2)

DSC_INLINE dsc_uvec dsc_lane_numbers(void)
{
    return (dsc_uvec){DSC_EACH_LANE(DSC_LANE_ITSELF)};
}

DSC_INLINE dsc_vec dsc_splat(float value)
{
    return value - (dsc_vec){0};
}

DSC_INLINE dsc_vec dsc_load(const float *from)
{
    return *(const dsc_unaligned_vec *)from;
}

DSC_INLINE void dsc_store(float *to, dsc_vec value)
{
    *(dsc_unaligned_vec *)to = value;
}

DSC_INLINE dsc_complex_vec dsc_load_complex(const dsc_complex *from)
{
    const dsc_vec low = dsc_load(&from[0].re);
    const dsc_vec high = dsc_load(&from[DSC_WIDTH / 2].re);
    return (dsc_complex_vec){DSC_SHUFFLE(low, high, DSC_EACH_LANE(DSC_LANE_OF_REAL)),
                             DSC_SHUFFLE(low, high, DSC_EACH_LANE(DSC_LANE_OF_IMAGINARY))};
}

DSC_INLINE void dsc_store_complex(dsc_complex *to, dsc_complex_vec value)
{
    dsc_store(&to[0].re, DSC_SHUFFLE(value.re, value.im, DSC_EACH_LANE(DSC_LANE_OF_LOW_PAIRS)));
    dsc_store(&to[DSC_WIDTH / 2].re,
              DSC_SHUFFLE(value.re, value.im, DSC_EACH_LANE(DSC_LANE_OF_HIGH_PAIRS)));
}

/* Lanes first, first + 1, ... of a row, wrapping round at its end. */
DSC_INLINE dsc_vec dsc_load_turned(const dsc_row *row, unsigned first)
{
#if defined(DSC_BUILD_AVX512)
    return _mm512_permutexvar_ps((__m512i)(dsc_lane_numbers() + first), dsc_load(row->lane));
#elif defined(DSC_BUILD_AVX2)
    const dsc_uvec lanes = dsc_lane_numbers() + first;
    return _mm256_blendv_ps(_mm256_permutevar8x32_ps(dsc_load(row->lane), (__m256i)lanes),
                            _mm256_permutevar8x32_ps(dsc_load(row->lane + 8), (__m256i)lanes),
                            (__m256)(lanes << 28));
#elif defined(DSC_BUILD_NEON)
    const dsc_uvec bytes = (dsc_lane_numbers() + first) % DSC_LANES * 0x04040404U + 0x03020100U;
    return (dsc_vec)vqtbl4q_u8(vld1q_u8_x4((const uint8_t *)row->lane), (uint8x16_t)bytes);
#else
#define DSC_TURNED_LANE(i) row->lane[(first + (i)) % DSC_LANES]
    return (dsc_vec){DSC_EACH_LANE(DSC_TURNED_LANE)};
#endif
}

DSC_INLINE dsc_vec dsc_select(dsc_ivec condition, dsc_vec if_true, dsc_vec if_false)
{
    return (dsc_vec)((condition & (dsc_ivec)if_true) | (~condition & (dsc_ivec)if_false));
}

/* Both give `b` where either is NaN, which NEON's own do not. */
#ifdef DSC_INTRINSIC
DSC_INLINE dsc_vec dsc_min(dsc_vec a, dsc_vec b)
{
    return DSC_INTRINSIC(min)(a, b);
}
DSC_INLINE dsc_vec dsc_max(dsc_vec a, dsc_vec b)
{
    return DSC_INTRINSIC(max)(a, b);
}
#else
DSC_INLINE dsc_vec dsc_min(dsc_vec a, dsc_vec b)
{
    return dsc_select(a < b, a, b);
}
DSC_INLINE dsc_vec dsc_max(dsc_vec a, dsc_vec b)
{
    return dsc_select(a > b, a, b);
}
#endif

DSC_INLINE dsc_vec dsc_clamp(dsc_vec value, float limit)
{
    return dsc_min(dsc_max(value, dsc_splat(-limit)), dsc_splat(limit));
}

DSC_INLINE dsc_vec dsc_abs(dsc_vec value)
{
    return (dsc_vec)((dsc_ivec)value & INT32_MAX);
}

DSC_INLINE dsc_vec dsc_sqrt(dsc_vec value)
{
#ifdef DSC_INTRINSIC
    return DSC_INTRINSIC(sqrt)(value);
#elif defined(DSC_BUILD_NEON)
    return vsqrtq_f32(value);
#else
#define DSC_ROOT_OF_LANE(i) sqrtf(value[i])
    return (dsc_vec){DSC_EACH_LANE(DSC_ROOT_OF_LANE)};
#endif
}

/* Good to 12%: for rescaling, where the factor cancels. The processors' own estimates differ from
 * maker to maker, and would make a simulation's counts do so too. */
DSC_INLINE dsc_vec dsc_rough_reciprocal(dsc_vec value)
{
    return (dsc_vec)(0x7EF311C7U - (dsc_uvec)value);
}

/* Bit i is set where lane i is above zero. */
DSC_INLINE unsigned dsc_positive_lanes(dsc_vec value)
{
#if defined(DSC_BUILD_AVX512)
    return _mm512_cmp_ps_mask(value, dsc_splat(0), _CMP_GT_OQ);
#elif defined(DSC_BUILD_AVX2)
    return (unsigned)_mm256_movemask_ps((__m256)(value > 0));
#elif defined(DSC_BUILD_NEON)
    return vaddvq_u32((dsc_uvec)(value > 0) & (dsc_uvec){1, 2, 4, 8});
#else
    const dsc_uvec bits = (dsc_uvec)(value > 0) & (dsc_uvec){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
#endif
}

/* Negates lane i where bit i is set. */
DSC_INLINE dsc_vec dsc_negate_lanes(dsc_vec value, unsigned bits)
{
#define DSC_BIT_OF_LANE(i) (1U << (i))
    const dsc_ivec chosen = (bits & (dsc_uvec){DSC_EACH_LANE(DSC_BIT_OF_LANE)}) != 0;
    return (dsc_vec)((dsc_ivec)value ^ (chosen & INT32_MIN));
}

DSC_INLINE double dsc_sum_lanes(dsc_vec value)
{
    double sum = 0;
    for (int i = 0; i < DSC_WIDTH; i++)
        sum += value[i];
    return sum;
}

#endif
