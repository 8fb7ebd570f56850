/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/propagation/halves.h"

dsc_halves dsc_chain_halves_init(dsc_chain_halves *halves, size_t checks, size_t edges,
                                 dsc_pool *pool)
{
    halves->edges = edges;
    halves->from_checks = DSC_TAKE(pool, dsc_row, 2 * edges);
    halves->from_bits = DSC_TAKE(pool, dsc_row, 2 * edges);
    halves->apart = dsc_propagation_make(edges, checks, edges, pool);
    halves->means = DSC_TAKE(pool, dsc_row, edges);
    halves->own_bits = DSC_TAKE(pool, dsc_origin, edges);
    for (uint32_t edge = 0; halves->own_bits && edge < edges; edge++)
        halves->own_bits[edge].row = edge;
    return (dsc_halves){.names = {"Checks and accumulator", "Repetition"},
                        .rows = edges,
                        .bits = 1,
                        .extrinsic = {halves->from_checks, halves->from_bits}};
}

void dsc_run_checks(dsc_chain_halves *halves, dsc_chain chain, bool is_one_chain, dsc_isa isa)
{
    const dsc_propagation_kernels *kernels = DSC_KERNELS_FOR(dsc_propagation, isa);
    dsc_propagation *apart = &halves->apart;
    apart->chain = chain;
    apart->chain.variables = halves->edges;
    apart->chain.variable_of_edge = halves->own_bits;
    apart->chain.bit_odds = NULL;
    dsc_means_of_beliefs(halves->from_bits, halves->edges, halves->means);
    kernels->start(apart);
    kernels->set_priors(apart, halves->means, 1);
    /* Joined lanes take two more, to hear of each other. */
    for (int sweep = 0; sweep < (is_one_chain ? 4 : 2); sweep++) {
        if (is_one_chain)
            dsc_join_lanes(apart);
        kernels->sweep(apart, sweep % 2);
    }
    for (size_t edge = 0; edge < halves->edges; edge++) {
        const bool is_checked = edge < chain.first_edge[chain.checks];
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const float mean = is_checked ? apart->messages[edge].lane[lane] : 0;
            halves->from_checks[2 * edge].lane[lane] = 1 + mean;
            halves->from_checks[2 * edge + 1].lane[lane] = 1 - mean;
        }
    }
}

void dsc_bits_hear_checks(const dsc_chain_halves *halves, const dsc_propagation *state)
{
    const dsc_row *from_checks = halves->from_checks;
    for (size_t edge = 0; edge < halves->edges; edge++) {
        const dsc_origin origin = state->chain.variable_of_edge[edge];
        dsc_row *twice = state->totals[origin.row].twice;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const size_t own = (lane + origin.turn) % DSC_LANES;
            twice[1].lane[own] = twice[0].lane[own] *=
                from_checks[2 * edge].lane[lane] / from_checks[2 * edge + 1].lane[lane];
        }
    }
}

void dsc_bits_tell_checks(const dsc_chain_halves *halves, const dsc_propagation *state)
{
    const dsc_row *from_checks = halves->from_checks;
    for (size_t edge = 0; edge < halves->edges; edge++) {
        const dsc_origin origin = state->chain.variable_of_edge[edge];
        const float *total = (const float *)&state->totals[origin.row] + origin.turn;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const float odds = (total[lane] < 1e20F ? total[lane] : 1e20F) *
                               from_checks[2 * edge + 1].lane[lane] /
                               from_checks[2 * edge].lane[lane];
            halves->from_bits[2 * edge].lane[lane] = odds / (1 + odds);
            halves->from_bits[2 * edge + 1].lane[lane] = 1 / (1 + odds);
        }
    }
}
