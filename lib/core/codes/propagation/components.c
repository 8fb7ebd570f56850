/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/propagation/components.h"

dsc_components dsc_chain_components_init(dsc_chain_components *components, size_t checks,
                                         size_t edges, dsc_pool *pool)
{
    components->edges = edges;
    components->from_checks = DSC_TAKE(pool, dsc_row, 2 * edges);
    components->from_bits = DSC_TAKE(pool, dsc_row, 2 * edges);
    components->apart = dsc_propagation_make(edges, checks, edges, pool);
    components->means = DSC_TAKE(pool, dsc_row, edges);
    components->own_bits = DSC_TAKE(pool, dsc_origin, edges);
    for (uint32_t edge = 0; components->own_bits && edge < edges; edge++)
        components->own_bits[edge].row = edge;
    return (dsc_components){.names = {"Checks and accumulator", "Repetition"},
                            .rows = edges,
                            .bits = 1,
                            .extrinsic = {components->from_checks, components->from_bits}};
}

void dsc_run_checks(dsc_chain_components *components, dsc_chain chain, bool is_one_chain,
                    dsc_isa isa)
{
    const dsc_propagation_kernels *kernels = DSC_KERNELS_FOR(dsc_propagation, isa);
    dsc_propagation *apart = &components->apart;
    apart->chain = chain;
    apart->chain.variables = components->edges;
    apart->chain.variable_of_edge = components->own_bits;
    apart->chain.bit_lr = NULL;
    apart->chain.is_in_order = true;
    apart->chain.has_last_schedule = false;
    dsc_means_of_beliefs(components->from_bits, components->edges, components->means);
    kernels->start(apart);
    kernels->set_priors(apart, components->means, 1);
    /* Joined lanes take two more, to hear of each other. */
    for (int sweep = 0; sweep < (is_one_chain ? 4 : 2); sweep++) {
        if (is_one_chain)
            dsc_join_lanes(apart);
        kernels->sweep(apart, sweep % 2);
    }
    dsc_propagation_extrinsics(apart, components->from_checks);
}

void dsc_pass_checks_to_bits(const dsc_chain_components *components, const dsc_propagation *state)
{
    const dsc_row *from_checks = components->from_checks;
    for (size_t edge = 0; edge < components->edges; edge++) {
        const dsc_origin origin = state->chain.variable_of_edge[edge];
        dsc_row *twice = state->totals[origin.row].twice;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const size_t own = (lane + origin.turn) % DSC_LANES;
            twice[1].lane[own] = twice[0].lane[own] *=
                from_checks[2 * edge].lane[lane] / from_checks[2 * edge + 1].lane[lane];
        }
    }
}

void dsc_pass_bits_to_checks(const dsc_chain_components *components, const dsc_propagation *state)
{
    const dsc_row *from_checks = components->from_checks;
    for (size_t edge = 0; edge < components->edges; edge++) {
        const dsc_origin origin = state->chain.variable_of_edge[edge];
        const float *total = (const float *)&state->totals[origin.row] + origin.turn;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const float lr = (total[lane] < 1e20F ? total[lane] : 1e20F) *
                             from_checks[2 * edge + 1].lane[lane] /
                             from_checks[2 * edge].lane[lane];
            components->from_bits[2 * edge].lane[lane] = lr / (1 + lr);
            components->from_bits[2 * edge + 1].lane[lane] = 1 / (1 + lr);
        }
    }
}
