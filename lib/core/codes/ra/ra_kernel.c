/* A check multiplies its edges' means, tanh(ratio / 2), and a variable adds their ratios. */
#include "base/vector_math.h"
#include "codes/ra/ra.h"

#include <string.h>

#define LARGEST_RATIO 30
#define SUREST_MEAN (1 - 2e-7F)
/* Keeps a product of means from vanishing, so that one of them can be divided out again. */
#define LEAST_MEAN 1e-5F

DSC_INLINE dsc_vec odds_of(dsc_vec ratio)
{
    return dsc_exp(-dsc_min(dsc_abs(ratio), dsc_splat(LARGEST_RATIO)));
}

DSC_INLINE dsc_vec mean_of(dsc_vec ratio)
{
    const dsc_vec odds = odds_of(ratio);
    const dsc_vec size = dsc_max((1 - odds) / (1 + odds), dsc_splat(LEAST_MEAN));
    return dsc_select(ratio < 0, -size, size);
}

static void checks_out(const dsc_ra_graph *graph, const dsc_row *totals,
                       const dsc_row *to_variables, dsc_row *to_checks, dsc_row *beliefs)
{
    for (size_t edge = 0; edge < graph->edges; edge++) {
        const dsc_origin origin = graph->variable_of_edge[edge];
        if (edge + 8 < graph->edges)
            __builtin_prefetch(&totals[graph->variable_of_edge[edge + 8].row]);
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec total = dsc_load_turned(&totals[origin.row], origin.turn + lane);
            dsc_store(to_checks[edge].lane + lane,
                      mean_of(total - dsc_load(to_variables[edge].lane + lane)));
        }
    }
    for (size_t check = 0; check < graph->checks; check++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            dsc_vec product = dsc_splat(SUREST_MEAN);
            for (size_t edge = graph->first_edge[check]; edge < graph->first_edge[check + 1];
                 edge++)
                product *= dsc_load(to_checks[edge].lane + lane);
            dsc_store(beliefs[2 * check].lane + lane, 1 + product);
            dsc_store(beliefs[2 * check + 1].lane + lane, 1 - product);
        }
    }
}

static void checks_back(const dsc_ra_graph *graph, const dsc_row *beliefs, const dsc_row *to_checks,
                        dsc_row *to_variables)
{
    for (size_t check = 0; check < graph->checks; check++) {
        const size_t first = graph->first_edge[check];
        const size_t end = graph->first_edge[check + 1];
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec zero = dsc_load(beliefs[2 * check].lane + lane);
            const dsc_vec one = dsc_load(beliefs[2 * check + 1].lane + lane);
            dsc_vec product = SUREST_MEAN * (zero - one) / (zero + one);
            for (size_t edge = first; edge < end; edge++)
                product *= dsc_load(to_checks[edge].lane + lane);
            for (size_t edge = first; edge < end; edge++) {
                const dsc_vec others =
                    dsc_clamp(product / dsc_load(to_checks[edge].lane + lane), SUREST_MEAN);
                dsc_store(to_variables[edge].lane + lane, dsc_log((1 + others) / (1 - others)));
            }
        }
    }
}

static void add_up(const dsc_ra_graph *graph, const dsc_row *to_variables, dsc_row *sums)
{
    memset(sums, 0, graph->variables * sizeof *sums);
    for (size_t edge = 0; edge < graph->edges; edge++) {
        const dsc_origin origin = graph->variable_of_edge[edge];
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            float *sum = sums[origin.row].lane + lane;
            dsc_store(sum, dsc_load(sum) + dsc_load_turned(&to_variables[edge],
                                                           dsc_opposite_turn(origin.turn) + lane));
        }
    }
}

static void to_beliefs(const dsc_row *ratios, size_t rows, dsc_row *beliefs)
{
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec ratio = dsc_load(ratios[row].lane + lane);
            const dsc_vec odds = dsc_max(odds_of(ratio), dsc_splat(1e-8F));
            dsc_store(beliefs[2 * row].lane + lane, dsc_select(ratio < 0, odds, dsc_splat(1)));
            dsc_store(beliefs[2 * row + 1].lane + lane, dsc_select(ratio < 0, dsc_splat(1), odds));
        }
    }
}

static void add_beliefs(const dsc_row *ratios, const dsc_row *beliefs, size_t rows, dsc_row *totals)
{
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            const dsc_vec odds =
                dsc_load(beliefs[2 * row].lane + lane) / dsc_load(beliefs[2 * row + 1].lane + lane);
            dsc_store(totals[row].lane + lane, dsc_load(ratios[row].lane + lane) + dsc_log(odds));
        }
    }
}

const dsc_ra_kernels DSC_KERNEL(dsc_ra) = {checks_out, checks_back, add_up, to_beliefs,
                                           add_beliefs};
