/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/propagation/propagation.h"

/* As the trellis decoders take beliefs. */
#define SUREST_LR 1e8F

dsc_propagation dsc_propagation_make(size_t variables, size_t checks, size_t edges, dsc_pool *pool)
{
    dsc_propagation made = {0};
    made.cuts = dsc_pool_reserve(pool, checks + DSC_SPARE_CUTS, sizeof(dsc_cut));
    made.messages = dsc_pool_reserve(pool, edges, sizeof(dsc_row));
    made.scratch = dsc_pool_reserve(pool, 2 * edges, sizeof(dsc_row));
    made.priors = dsc_pool_reserve(pool, variables, sizeof(dsc_row));
    made.totals = dsc_pool_reserve(pool, variables + DSC_SPARE_TOTALS, sizeof(dsc_ring));
    made.schedule = dsc_schedule_allocate(checks, edges, pool);
    return made;
}

void dsc_join_lanes(const dsc_propagation *state)
{
    dsc_cut *first = state->cuts;
    dsc_cut *last = state->cuts + state->chain.checks;
    for (size_t lane = 1; lane < DSC_LANES; lane++) {
        first->channel.lane[lane] = last->channel.lane[lane - 1];
        first->from_before.lane[lane] = last->from_before.lane[lane - 1];
        last->from_after.lane[lane - 1] = first->from_after.lane[lane];
    }
}

void dsc_propagation_extrinsics(const dsc_propagation *state, dsc_row *beliefs)
{
    for (size_t variable = 0; variable < state->chain.variables; variable++) {
        const float *total = state->totals[variable].twice->lane;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            float lr = total[lane] / state->priors[variable].lane[lane];
            lr = lr < SUREST_LR ? lr : SUREST_LR;
            lr = lr > 1 / SUREST_LR ? lr : 1 / SUREST_LR;
            beliefs[2 * variable].lane[lane] = lr / (1 + lr);
            beliefs[2 * variable + 1].lane[lane] = 1 / (1 + lr);
        }
    }
}

void dsc_means_of_beliefs(const dsc_row *beliefs, size_t rows, dsc_row *means)
{
    for (size_t row = 0; row < rows; row++) {
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const float zero = beliefs[2 * row].lane[lane];
            const float one = beliefs[2 * row + 1].lane[lane];
            means[row].lane[lane] = (one - zero) / (one + zero);
        }
    }
}
