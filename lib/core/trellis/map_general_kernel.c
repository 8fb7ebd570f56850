/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The MAP decoder for any trellis. */
#define DSC_UNROLL
#define GIVES_SOFT_SYMBOLS
#define leaving(trellis, checks, state, data) ((trellis)->leaving[state][data])
#define entering(trellis, checks, state, data) ((trellis)->entering[state][data])

#include "trellis/sum_product.h"

#include "trellis/map_recursion.h"

static void sweep(const dsc_map *map)
{
    sweep_windows(map, &map->trellis->checks, map->sees_odd_rows);
}

static void bit_means(const dsc_map *map, dsc_row *means)
{
    find_bit_means(map, &map->trellis->checks, means);
}

const dsc_map_kernels DSC_KERNEL(dsc_map_general) = {sweep, bit_means};
