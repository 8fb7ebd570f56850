/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Exact belief propagation, which needs no logarithms. A total is a likelihood ratio, P(0) / P(1),
 * and a message is a mean. */
#include "base/vector_math.h"
#include "codes/propagation/propagation.h"

#define VALUE_WIDTH DSC_WIDTH
#define CERTAIN dsc_splat(1)
#define EVEN_TOTAL dsc_splat(1)
#define SURE_MESSAGE dsc_splat(DSC_SUREST_MESSAGE)
#define SUREST_IF_HEAVY CERTAIN
#define SUREST_TOTAL 1e30F

typedef dsc_vec value;
typedef dsc_row value_row;
typedef dsc_vec tally;

#define load_value dsc_load
#define store_value dsc_store
#define total_of_lr dsc_load
#define sum_of_tally dsc_sum_lanes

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

DSC_INLINE value message_of_lr(const float *lr)
{
    return DSC_SUREST_MESSAGE * mean_of(dsc_load(lr));
}

DSC_INLINE value prior_of(const float *side, float correlation)
{
    const dsc_vec mean = dsc_clamp(correlation * dsc_load(side), DSC_SUREST_MESSAGE);
    return (1 - mean) / (1 + mean);
}

DSC_INLINE value with_new_prior(value total, value old, value fresh)
{
    return total * (fresh / old);
}

DSC_INLINE value with_new_message(value total, value old, value fresh)
{
    return total * ((1 - old) * (1 + fresh) / ((1 + old) * (1 - fresh)));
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

DSC_INLINE void store_posterior(float *to, value total)
{
    dsc_store(to, -mean_of(usable(total)));
}

#include "codes/propagation/sweep.h"

const dsc_propagation_kernels DSC_KERNEL(dsc_propagation) = {start, set_priors, sweep,
                                                             posterior_means};
