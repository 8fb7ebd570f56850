/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "trellis/map.h"

#include "trellis/window_edges.h"

#include <string.h>

static const dsc_map_kernels *if_usual(const dsc_map *map, const dsc_usual_map_kernels *usual)
{
    const dsc_checks *own = &map->trellis->checks;
    const dsc_checks *known = map->sees_odd_rows ? dsc_binary_checks : dsc_usual_checks;
    for (int i = 0; i < (map->sees_odd_rows ? DSC_BINARY_TRELLISES : DSC_MAX_DATA_BITS); i++)
        if (memcmp(own, &known[i], sizeof *own) == 0)
            return map->sees_odd_rows ? &usual->for_binary[i] : &usual->for_checks[i];
    return NULL;
}

const dsc_map_kernels *dsc_map_kernels_for(const dsc_map *map, dsc_isa isa)
{
    const dsc_map_kernels *unrolled = if_usual(map, DSC_KERNELS_FOR(dsc_map_usual, isa));
    return unrolled ? unrolled : DSC_KERNELS_FOR(dsc_map_general, isa);
}

const dsc_map_kernels *dsc_max_log_kernels_for(const dsc_map *map, dsc_isa isa)
{
    return if_usual(map, DSC_KERNELS_FOR(dsc_map_max_log, isa));
}

static size_t states_of(const dsc_map *map)
{
    return (size_t)1 << map->trellis->checks.memory;
}

static size_t last_beta_edge(const dsc_map *map)
{
    return (2 * dsc_divide_up(map->half, DSC_HALF_STRETCH_ROWS) +
            dsc_divide_up(map->rows - 2 * map->half, DSC_STRETCH_ROWS)) *
           states_of(map);
}

void dsc_map_allocate(dsc_map *map, dsc_pool *pool)
{
    const size_t stretch = map->rows < DSC_STRETCH_ROWS ? map->rows : DSC_STRETCH_ROWS;
    const size_t inputs = (size_t)1 << map->trellis->checks.data_bits;
    map->extrinsic = DSC_TAKE(pool, dsc_row, map->rows * inputs);
    map->alpha_edge = DSC_TAKE(pool, dsc_row, 2 * states_of(map));
    map->beta_edges =
        DSC_TAKE(pool, dsc_row, (map->rows / DSC_HALF_STRETCH_ROWS + 4) * states_of(map));
    if (!map->trail)
        map->trail = DSC_TAKE(pool, dsc_row, stretch * (states_of(map) + inputs));
}

static void pass_edges_on(const dsc_map *map)
{
    dsc_pass_edges_on(states_of(map), true, map->alpha_edge, map->beta_edges,
                      map->beta_edges + last_beta_edge(map));
}

void dsc_map_start_frame(dsc_map *map, bool is_max_log)
{
    const size_t half = map->rows / 4 * 2;
    map->half = is_max_log && dsc_sweeps_to_settle(half + 1) == 1 ? half : 0;
    dsc_fill_with_ones(map->alpha_edge, 2 * states_of(map));
    dsc_fill_with_ones(map->beta_edges, last_beta_edge(map));
    pass_edges_on(map);
}

void dsc_map_guess_from_channel(const dsc_map *map)
{
    const size_t inputs = (size_t)1 << map->trellis->checks.data_bits;
    for (size_t row = 0; row < map->rows; row += 2) {
        const dsc_row *likelihoods = map->likelihoods + row / 2 * map->points;
        dsc_row *extrinsic = map->extrinsic + row * inputs;
        for (size_t data = 0; data < inputs; data++) {
            const dsc_row even = likelihoods[map->point_of_label[2 * data]];
            const dsc_row odd = likelihoods[map->point_of_label[2 * data + 1]];
            for (unsigned lane = 0; lane < DSC_LANES; lane++)
                extrinsic[data].lane[lane] = even.lane[lane] + odd.lane[lane];
        }
        dsc_fill_with_ones(extrinsic + inputs, inputs);
    }
}

void dsc_map_decode(const dsc_map *map, const dsc_map_kernels *kernels)
{
    for (size_t sweeps = dsc_sweeps_to_settle(map->rows); sweeps > 0; sweeps--) {
        kernels->sweep(map);
        pass_edges_on(map);
    }
}

void dsc_map_soft_symbols(dsc_map map, dsc_isa isa, const dsc_complex *constellation,
                          dsc_row *soft_symbols)
{
    map.constellation = constellation;
    map.soft_symbols = soft_symbols;
    DSC_KERNELS_FOR(dsc_map_general, isa)->sweep(&map);
    pass_edges_on(&map);
}
