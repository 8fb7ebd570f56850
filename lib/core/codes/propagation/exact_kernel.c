/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Exact belief propagation, which needs no logarithms. A total is a likelihood ratio, P(0) / P(1),
 * and a message is a mean. */
#include "base/vector_math.h"
#include "codes/propagation/propagation.h"

#define AT_ONCE 1
#define VALUE_WIDTH DSC_WIDTH
#define CERTAIN dsc_splat(1)
#define EVEN_TOTAL dsc_splat(1)
#define KNOWN_TOTAL dsc_splat(SUREST_TOTAL)
#define SURE_MESSAGE dsc_splat(DSC_SUREST_MESSAGE)
#define SUREST_IF_HEAVY CERTAIN
#define SUREST_TOTAL 1e30F

typedef dsc_vec value;
typedef float lane;
typedef dsc_vec tally;

#define total_of_lr load_value
#define sum_of_tally dsc_sum_lanes

/* A vector of floats never holds a second row. */
DSC_INLINE value load_value(const float *from, ptrdiff_t apart)
{
    (void)apart;
    return dsc_load(from);
}

DSC_INLINE void store_value(float *to, ptrdiff_t apart, value lanes)
{
    (void)apart;
    dsc_store(to, lanes);
}

/* A total that overflows or vanishes stays so. One that was clamped would forget how sure it was,
 * and could change sides when its many messages each weakened a little. */
DSC_INLINE value usable(value total)
{
    return dsc_min(total, dsc_splat(SUREST_TOTAL));
}

DSC_INLINE value mean_of(value lr)
{
    return (lr - 1) / (lr + 1);
}

DSC_INLINE value message_of_lr(const float *lr, ptrdiff_t apart)
{
    return DSC_SUREST_MESSAGE * mean_of(load_value(lr, apart));
}

DSC_INLINE value prior_of(const float *side, ptrdiff_t apart, float correlation)
{
    const dsc_vec mean = dsc_clamp(correlation * load_value(side, apart), DSC_SUREST_MESSAGE);
    return (1 - mean) / (1 + mean);
}

DSC_INLINE value with_new_prior(value total, value old, value fresh)
{
    return total * (fresh / old);
}

DSC_INLINE value change_of(value old, value fresh)
{
    return (1 - old) * (1 + fresh) / ((1 + old) * (1 - fresh));
}

/* The total is a ring. */
DSC_INLINE void change_total(float *total, const float *change)
{
    for (size_t i = 0; i < DSC_LANES; i += DSC_WIDTH) {
        const value product = dsc_load(total + i) * dsc_load(change + i);
        dsc_store(total + i, product);
        dsc_store(total + DSC_LANES + i, product);
    }
}

DSC_INLINE value mean_without(value total, value message)
{
    const dsc_vec zero = usable(total) * (1 - message);
    return (zero - (1 + message)) / (zero + (1 + message));
}

DSC_INLINE value mean_of_both(value a, value b)
{
    return DSC_SUREST_MESSAGE * (a + b) / (1 + a * b);
}

DSC_INLINE value message_of(value mean)
{
    return mean;
}

DSC_INLINE value times(value a, value b)
{
    return a * b;
}

DSC_INLINE tally tally_of(value mean)
{
    return mean;
}

DSC_INLINE void store_posterior(float *to, ptrdiff_t apart, value total)
{
    store_value(to, apart, -mean_of(usable(total)));
}

#include "codes/propagation/sweep.h"

const dsc_propagation_kernels DSC_KERNEL(dsc_propagation) = {start, set_priors, sweep,
                                                             posterior_means};
