/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The MAP decoder, unrolled for each of dsc_usual_checks. The including file names its ARITHMETIC
 * and its TABLE of kernels. */
#ifndef DSC_TRELLIS_MAP_USUAL_H
#define DSC_TRELLIS_MAP_USUAL_H

#define DSC_UNROLL DSC_UNROLL_FULLY
#define leaving(trellis, checks, state, data) dsc_branch_leaving(checks, state, data)
#define entering(trellis, checks, state, data) dsc_branch_entering(checks, state, data)

#include ARITHMETIC

#include "trellis/map_recursion.h"

#define SPECIALISE(index)                                                                          \
    static void sweep_##index(const dsc_map *map)                                                  \
    {                                                                                              \
        sweep_windows(map, &dsc_usual_checks[index]);                                              \
    }                                                                                              \
    static void bit_means_##index(const dsc_map *map, dsc_row *means)                              \
    {                                                                                              \
        find_bit_means(map, &dsc_usual_checks[index], means);                                      \
    }

SPECIALISE(0)
SPECIALISE(1)
SPECIALISE(2)
SPECIALISE(3)

const dsc_usual_map_kernels TABLE = {{
    {sweep_0, bit_means_0},
    {sweep_1, bit_means_1},
    {sweep_2, bit_means_2},
    {sweep_3, bit_means_3},
}};

#endif
