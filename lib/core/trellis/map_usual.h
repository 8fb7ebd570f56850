/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The MAP decoder, unrolled for each of dsc_usual_checks and dsc_binary_checks. The including file
 * names its ARITHMETIC and its TABLE of kernels. */
#ifndef DSC_TRELLIS_MAP_USUAL_H
#define DSC_TRELLIS_MAP_USUAL_H

#define DSC_UNROLL DSC_UNROLL_FULLY
#define leaving(trellis, checks, state, data) dsc_branch_leaving(checks, state, data)
#define entering(trellis, checks, state, data) dsc_branch_entering(checks, state, data)

#include ARITHMETIC

#include "trellis/map_recursion.h"

#define SPECIALISE(name, checks, sees_odd_rows)                                                    \
    static void sweep_##name(const dsc_map *map)                                                   \
    {                                                                                              \
        sweep_windows(map, &(checks), sees_odd_rows);                                              \
    }                                                                                              \
    static void bit_means_##name(const dsc_map *map, dsc_row *means)                               \
    {                                                                                              \
        find_bit_means(map, &(checks), means);                                                     \
    }

SPECIALISE(mode_1, dsc_usual_checks[0], false)
SPECIALISE(mode_2, dsc_usual_checks[1], false)
SPECIALISE(mode_3, dsc_usual_checks[2], false)
SPECIALISE(mode_4, dsc_usual_checks[3], false)
SPECIALISE(states_8, dsc_binary_checks[0], true)
SPECIALISE(states_16, dsc_binary_checks[1], true)
SPECIALISE(states_32, dsc_binary_checks[2], true)

const dsc_usual_map_kernels TABLE = {{{sweep_mode_1, bit_means_mode_1},
                                      {sweep_mode_2, bit_means_mode_2},
                                      {sweep_mode_3, bit_means_mode_3},
                                      {sweep_mode_4, bit_means_mode_4}},
                                     {{sweep_states_8, bit_means_states_8},
                                      {sweep_states_16, bit_means_states_16},
                                      {sweep_states_32, bit_means_states_32}}};

#endif
