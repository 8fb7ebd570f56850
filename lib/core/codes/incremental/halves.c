/* The decoder as an EXIT chart takes it: all the checks at once, and then all the bits. That has
 * the same fixed points as its own order, which gets there sooner. */
#include "codes/incremental/halves.h"

#define SUREST_MEAN (1 - 0x1p-20F)

static float mean_at(const dsc_row *beliefs, size_t edge, size_t lane)
{
    const float zero = beliefs[2 * edge].lane[lane];
    const float one = beliefs[2 * edge + 1].lane[lane];
    return SUREST_MEAN * (zero - one) / (zero + one);
}

/* Multiplies each edge's message by the mean of the running sum on one side of it. */
static void pass_along(const dsc_propagation *state, const dsc_row *from_bits, bool backwards)
{
    dsc_row sum = {{0}};
    for (size_t step = 0; step < state->checks; step++) {
        const size_t check = backwards ? state->checks - 1 - step : step;
        const dsc_row *heard = &state->cuts[check + backwards].channel;
        for (size_t lane = 0; lane < DSC_LANES; lane++)
            sum.lane[lane] = SUREST_MEAN * (sum.lane[lane] + heard->lane[lane]) /
                             (1 + sum.lane[lane] * heard->lane[lane]);
        const size_t first = state->first_edge[check];
        const size_t end = state->first_edge[check + 1];
        for (size_t i = first; i < end; i++) {
            const size_t edge = backwards ? end - 1 - (i - first) : i;
            float *restrict message = state->messages[edge].lane;
            for (size_t lane = 0; lane < DSC_LANES; lane++) {
                message[lane] = sum.lane[lane] * (backwards ? message[lane] : 1);
                sum.lane[lane] *= mean_at(from_bits, edge, lane);
            }
        }
    }
}

void dsc_incremental_run_checks(const dsc_propagation *state, const dsc_row *from_bits,
                                dsc_row *to_bits)
{
    pass_along(state, from_bits, false);
    pass_along(state, from_bits, true);
    for (size_t edge = 0; edge < state->heard.graph->edges; edge++) {
        const bool is_checked = edge < state->first_edge[state->checks];
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const float mean = is_checked ? state->messages[edge].lane[lane] : 0;
            to_bits[2 * edge].lane[lane] = 1 + mean;
            to_bits[2 * edge + 1].lane[lane] = 1 - mean;
        }
    }
}

void dsc_incremental_run_bits(const dsc_propagation *state, const dsc_row *from_checks,
                              dsc_row *to_checks)
{
    const dsc_incremental_graph *graph = state->heard.graph;
    for (size_t edge = 0; edge < graph->edges; edge++) {
        const dsc_origin origin = graph->variable_of_edge[edge];
        dsc_row *twice = state->totals[origin.row].twice;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const size_t own = (lane + origin.turn) % DSC_LANES;
            twice[1].lane[own] = twice[0].lane[own] *=
                from_checks[2 * edge].lane[lane] / from_checks[2 * edge + 1].lane[lane];
        }
    }
    for (size_t edge = 0; edge < graph->edges; edge++) {
        const dsc_origin origin = graph->variable_of_edge[edge];
        const float *total = (const float *)&state->totals[origin.row] + origin.turn;
        for (size_t lane = 0; lane < DSC_LANES; lane++) {
            const float odds = (total[lane] < 1e20F ? total[lane] : 1e20F) *
                               from_checks[2 * edge + 1].lane[lane] /
                               from_checks[2 * edge].lane[lane];
            to_checks[2 * edge].lane[lane] = odds / (1 + odds);
            to_checks[2 * edge + 1].lane[lane] = 1 / (1 + odds);
        }
    }
}
