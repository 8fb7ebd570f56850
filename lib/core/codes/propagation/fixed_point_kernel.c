/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Belief propagation in fixed point. Totals and messages are log-likelihood ratios, positive for 0,
 * and a mean is a fraction. Checks still multiply means, which keeps the exact decoder's threshold.
 *
 * A message is at most 16 octaves, so 48 of them with a prior and a channel value stay inside 16
 * bits. In a heavy graph it is at most 10, and 96 do. */
#include "base/fixed_point.h"
#include "codes/propagation/propagation.h"

/* Two fill the widest vector. Narrower ones take two as well, so as to give the same bits. */
#define AT_ONCE 2
#define VALUE_WIDTH DSC_FIXED_WIDTH
#define CERTAIN dsc_fixed_splat(DSC_FIXED_ONE)
#define EVEN_TOTAL dsc_fixed_splat(0)
#define KNOWN_TOTAL dsc_fixed_splat(100 * DSC_OCTAVE)
#define SURE_MESSAGE dsc_fixed_splat(20 * DSC_OCTAVE)
#define SUREST_IF_HEAVY dsc_fixed_splat(DSC_FRACTION(1 - 0x1p-9))

/* With fewer bits of each mean, the checks of the longest frame still sum within 32 bits. */
#define TALLY_STEPS 1024

typedef dsc_fixed value;
typedef int16_t __attribute__((may_alias)) lane;
typedef dsc_pairs tally;

#define load_value dsc_fixed_load
#define store_value dsc_fixed_store
#define total_of_lr message_of_lr
#define times dsc_times_fraction

/* What was heard, and the priors, count in every sweep. With straight logarithms of those, a long
 * frame would need 2% more symbols. */
DSC_INLINE value message_of_lr(const float *lr, ptrdiff_t apart)
{
    dsc_vec values[DSC_VECS_IN_FIXED];
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++)
        values[i] = dsc_load(lr + i * dsc_second_vec(apart));
    return dsc_close_log(values);
}

DSC_INLINE value prior_of(const float *side, ptrdiff_t apart, float correlation)
{
    dsc_vec lr[DSC_VECS_IN_FIXED];
    for (int i = 0; i < DSC_VECS_IN_FIXED; i++) {
        const dsc_vec mean =
            dsc_clamp(correlation * dsc_load(side + i * dsc_second_vec(apart)), DSC_SUREST_MESSAGE);
        lr[i] = (1 - mean) / (1 + mean);
    }
    return dsc_close_log(lr);
}

DSC_INLINE value with_new_prior(value total, value old, value fresh)
{
    return total - old + fresh;
}

DSC_INLINE value change_of(value old, value fresh)
{
    return fresh - old;
}

/* The total is a ring. Padding may overflow, so the sums are unsigned. */
DSC_INLINE void change_total(lane *total, const lane *change)
{
    /* NOLINTNEXTLINE(bugprone-branch-clone): the two are equal for some instruction sets */
    enum { WIDTH = VALUE_WIDTH < DSC_LANES ? VALUE_WIDTH : DSC_LANES };
    typedef uint16_t part __attribute__((vector_size(2 * WIDTH), aligned(2), may_alias));
    for (size_t i = 0; i < DSC_LANES; i += WIDTH)
        *(part *)(total + DSC_LANES + i) = *(part *)(total + i) += *(const part *)(change + i);
}

/* tanh(ratio / 2), as 1 - u^16. Two straight lines give that u so well that the mean is within
 * 0.015, and its distance from 1 within a fifth up to 6 nats. */
DSC_INLINE value mean_of(value ratio)
{
    const value size = dsc_fixed_min(dsc_fixed_abs(ratio), SURE_MESSAGE);
    value doubt =
        CERTAIN - dsc_fixed_max(dsc_times_whole(size, 24), dsc_times_whole(size, 35) - 340);
    for (int squarings = 0; squarings < 4; squarings++)
        doubt = times(doubt, doubt);
    return dsc_fixed_signed(CERTAIN - doubt, ratio);
}

DSC_INLINE value mean_without(value total, value message)
{
    return mean_of(total - message);
}

DSC_INLINE value mean_of_both(value a, value b)
{
    return mean_of(a + b);
}

/* log(1 + m) - log(1 - m), where the first is m itself, drawn straight like the second. The mean
 * is a product, and so below the greatest fraction. */
DSC_INLINE value message_of(value mean)
{
    const value size = dsc_fixed_abs(mean);
    const value doubt = dsc_log_of_fraction(CERTAIN - size);
    return dsc_fixed_signed(times(size, dsc_fixed_splat(DSC_OCTAVE)) - doubt, mean);
}

DSC_INLINE tally tally_of(value mean)
{
    return dsc_sum_pairs(times(mean, dsc_fixed_splat(TALLY_STEPS)));
}

DSC_INLINE double sum_of_tally(tally sums)
{
    double sum = 0;
    for (int i = 0; i < DSC_FIXED_WIDTH / 2; i++)
        sum += sums[i];
    return sum / TALLY_STEPS;
}

DSC_INLINE void store_posterior(float *to, ptrdiff_t apart, value total)
{
    dsc_store_means(to, apart, -total);
}

#include "codes/propagation/sweep.h"

const dsc_propagation_kernels DSC_KERNEL(dsc_fixed_propagation) = {start, set_priors, sweep,
                                                                   posterior_means};
