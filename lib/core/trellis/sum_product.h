/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The arithmetic of map_recursion.h that is exact: a metric is a probability. */
#ifndef DSC_TRELLIS_SUM_PRODUCT_H
#define DSC_TRELLIS_SUM_PRODUCT_H

#include "base/vector.h"
#include "trellis/map.h"

#define METRIC_WIDTH DSC_WIDTH
#define CERTAIN dsc_splat(1)

typedef dsc_vec metric;
typedef dsc_row metric_row;

/* A vector of floats never holds a second row. */
#define load_metric(from, apart) ((void)(apart), dsc_load(from))
#define store_metric(to, apart, value) ((void)(apart), dsc_store(to, value))
#define load_turned_metric(row, apart, firsts) ((void)(apart), dsc_load_turned(row, (firsts)[0]))
#define load_probability load_metric
#define store_probability store_metric

DSC_INLINE metric times(metric a, metric b)
{
    return a * b;
}

DSC_INLINE metric over(metric a, metric b)
{
    return a / b;
}

DSC_INLINE metric plus(metric a, metric b)
{
    return a + b;
}

/* The factor that brings an even number of values to a sum near 1. Finite if they all vanished. */
DSC_INLINE metric normaliser(const metric *values, unsigned count)
{
    metric evens = values[0] + 1e-36F;
    metric odds = values[1];
    DSC_UNROLL
    for (unsigned i = 2; i < count; i += 2) {
        evens += values[i];
        odds += values[i + 1];
    }
    return dsc_rough_reciprocal(evens + odds);
}

#define state_normaliser normaliser

DSC_INLINE const metric_row *likelihoods_of(const dsc_map *map)
{
    return map->likelihoods;
}

DSC_INLINE void load_side(const dsc_map *map, size_t slot, unsigned lane, ptrdiff_t apart,
                          metric of_bit[2])
{
    const dsc_vec side = load_metric(map->side[slot].lane + lane, apart);
    const dsc_vec mean = dsc_clamp(side * map->correlation, DSC_SUREST_MEAN);
    of_bit[0] = 1 - mean;
    of_bit[1] = 1 + mean;
}

DSC_INLINE metric handed_on(metric extrinsic)
{
    return dsc_max(extrinsic, dsc_splat(DSC_LEAST_EXTRINSIC));
}

DSC_INLINE void store_mean(float *to, ptrdiff_t apart, const metric posterior[2],
                           const metric side[2])
{
    (void)side;
    store_metric(to, apart, (posterior[1] - posterior[0]) / (posterior[1] + posterior[0]));
}

#endif
