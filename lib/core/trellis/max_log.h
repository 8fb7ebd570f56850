/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The arithmetic of map_recursion.h in fixed point: a metric is a logarithm, and a sum is taken as
 * its greatest term (max-log-MAP).
 *
 * Nothing overflows for the usual trellises. A step costs at most 27 octaves each of likelihood and
 * extrinsic, and 20 for each data bit, and every state is reached from any other within 240. With
 * an edge of 127, a whole branch stays inside 16 bits. */
#ifndef DSC_TRELLIS_MAX_LOG_H
#define DSC_TRELLIS_MAX_LOG_H

#include "base/fixed_point.h"
#include "trellis/map.h"

#define METRIC_WIDTH DSC_FIXED_WIDTH
#define CERTAIN dsc_fixed_splat(0)

/* Max-log overstates what the trellis found. Of 0.65 to 0.95, this decodes the most frames. */
#define TRUST 0.85
/* A bit's posterior is overstated further. Untempered, a failing frame's crossover of 0.1 is taken
 * for up to 0.14; with this, for about 0.1 to 0.12. */
#define TRUST_IN_A_BIT 0.75
#define LEAST_EXTRINSIC (-27 * DSC_OCTAVE) /* DSC_LEAST_EXTRINSIC */

typedef dsc_fixed metric;
typedef dsc_fixed_row metric_row;

#define load_metric dsc_fixed_load
#define store_metric dsc_fixed_store
#define load_turned_metric dsc_fixed_load_turned
#define load_probability dsc_load_log
#define store_probability dsc_store_antilog

DSC_INLINE metric times(metric a, metric b)
{
    return a + b;
}

DSC_INLINE metric over(metric a, metric b)
{
    return a - b;
}

DSC_INLINE metric plus(metric a, metric b)
{
    return dsc_fixed_max(a, b);
}

DSC_INLINE metric normaliser(const metric *values, unsigned count)
{
    metric best = values[0];
    DSC_UNROLL
    for (unsigned i = 1; i < count; i++)
        best = plus(best, values[i]);
    return -best;
}

/* States lie close enough together for any one to serve. */
DSC_INLINE metric state_normaliser(const metric *states, unsigned count)
{
    (void)count;
    return -states[0];
}

DSC_INLINE const metric_row *likelihoods_of(const dsc_map *map)
{
    return map->log_likelihoods;
}

DSC_INLINE void load_side(const dsc_map *map, size_t slot, unsigned lane, ptrdiff_t apart,
                          metric of_bit[2])
{
    of_bit[0] = CERTAIN;
    of_bit[1] = dsc_fixed_load(map->side_ratios[slot].lane + lane, apart);
}

DSC_INLINE metric handed_on(metric extrinsic)
{
    return dsc_fixed_max(dsc_times_fraction(extrinsic, dsc_fixed_splat(DSC_FRACTION(TRUST))),
                         dsc_fixed_splat(LEAST_EXTRINSIC));
}

DSC_INLINE void store_mean(float *to, ptrdiff_t apart, const metric posterior[2],
                           const metric side[2])
{
    const metric found = posterior[1] - posterior[0] - side[1];
    dsc_store_means(to, apart,
                    side[1] +
                        dsc_times_fraction(found, dsc_fixed_splat(DSC_FRACTION(TRUST_IN_A_BIT))));
}

#endif
