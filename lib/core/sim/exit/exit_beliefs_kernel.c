/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/random.h"
#include "base/vector_math.h"
#include "sim/exit/exit_beliefs.h"

#define LEAST_BELIEF 1e-8F

extern const dsc_random_kernels DSC_KERNEL(dsc_random);

static void draw_ratios(uint64_t key, const dsc_row *signs, size_t rows, float size,
                        dsc_row *ratios)
{
    /* Each part of a complex draw has a variance of a half. */
    const float spread = 2 * sqrtf(size);
    dsc_complex noise[DSC_LANES];
    for (size_t row = 0; row < rows; row++) {
        if (row % 2 == 0)
            DSC_KERNEL(dsc_random).gaussians(key, row * DSC_LANES, DSC_LANES, noise);
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_complex_vec draws = dsc_load_complex(noise + lane);
            const dsc_vec draw = row % 2 ? draws.im : draws.re;
            dsc_store(ratios[row].lane + lane,
                      dsc_load(signs[row].lane + lane) * (size + spread * draw));
        }
    }
}

DSC_INLINE dsc_vec chance_of(size_t value, const dsc_row *means, unsigned bits, unsigned lane)
{
    dsc_vec chance = dsc_splat(1);
    for (unsigned bit = 0; bit < bits; bit++) {
        const dsc_vec mean = dsc_load(means[bit].lane + lane);
        chance *= (1 + (value >> bit & 1 ? mean : -mean)) / 2;
    }
    return chance;
}

static void join(const dsc_row *means, size_t rows, unsigned bits, dsc_row *beliefs)
{
    for (size_t i = 0; i < rows << bits; i++)
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH)
            dsc_store(beliefs[i].lane + lane,
                      dsc_max(chance_of(i, means + (i >> bits) * bits, bits, lane),
                              dsc_splat(LEAST_BELIEF)));
}

static void decide(const dsc_row *beliefs, size_t rows, unsigned bits, dsc_row *signs)
{
    for (size_t i = 0; i < rows * bits; i++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            dsc_vec best[2] = {{0}, {0}};
            for (unsigned value = 0; value < 1U << bits; value++) {
                dsc_vec *side = &best[value >> i % bits & 1];
                *side = dsc_max(*side, dsc_load(beliefs[(i / bits << bits) + value].lane + lane));
            }
            const dsc_vec sign = dsc_select(best[1] > best[0], dsc_splat(1), dsc_splat(-1));
            dsc_store(signs[i].lane + lane, dsc_select(best[1] == best[0], dsc_splat(0), sign));
        }
    }
}

static double information(const dsc_row *beliefs, const dsc_row *signs, size_t rows, unsigned bits)
{
    double surprise = 0;
    for (size_t row = 0; row < rows; row++) {
        dsc_vec of_row = {0};
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            dsc_vec total = {0};
            dsc_vec in_truth = {0};
            for (size_t i = row << bits; i < (row + 1) << bits; i++) {
                const dsc_vec belief = dsc_load(beliefs[i].lane + lane);
                total += belief;
                in_truth += belief * chance_of(i, signs + row * bits, bits, lane);
            }
            of_row -= dsc_log(dsc_max(in_truth / total, dsc_splat(LEAST_BELIEF)));
        }
        surprise += dsc_sum_lanes(of_row);
    }
    return fmin(fmax(1 - surprise / DSC_LN2 / (double)(rows * DSC_LANES * bits), 0), 1);
}

const dsc_exit_kernels DSC_KERNEL(dsc_exit_beliefs) = {draw_ratios, join, decide, information};
