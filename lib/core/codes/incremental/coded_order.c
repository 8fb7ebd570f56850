/* The order in which cuts and source rows are sent. */
#include "codes/incremental/graph.h"

#include "base/random.h"

#include <string.h>

/* Each level cuts the checks of the one before in half, in random order. One level has `even` cuts
 * in all, equally spaced. */
static void list_cuts(const dsc_incremental_graph *graph, size_t even, uint32_t *order,
                      uint32_t *cuts)
{
    size_t grid = even;
    while (grid < graph->edges)
        grid *= 2;
    size_t spacing = 1;
    while (2 * spacing <= grid)
        spacing *= 2;

    dsc_dice dice = dsc_dice_make(graph->variables, DSC_FOR_CUTS);
    uint32_t *is_listed = graph->cut_row;
    size_t listed = 0;
    cuts[listed++] = (uint32_t)graph->edges - 1;
    is_listed[graph->edges - 1] = true;
    for (; spacing > 0; spacing /= 2) {
        const size_t count = (grid / spacing + 1) / 2;
        dsc_dice_permutation(&dice, count, order);
        for (size_t i = 0; i < count; i++) {
            const uint64_t point = (2 * (uint64_t)order[i] + 1) * spacing;
            // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a graph has edges
            const uint32_t edge = (uint32_t)((point * graph->edges - 1) / grid);
            if (!is_listed[edge])
                cuts[listed++] = edge;
            is_listed[edge] = true;
        }
    }
}

void dsc_order_coded_rows(dsc_incremental_graph *graph, const dsc_design *design, uint32_t *scratch)
{
    const size_t variables = graph->variables;
    const size_t even = dsc_divide_up(variables * (size_t)design->even_length, 1000);
    uint32_t *cuts = scratch + graph->edges;
    list_cuts(graph, even < graph->edges ? even : graph->edges, scratch, cuts);
    memset(graph->cut_row, 0xff, graph->edges * sizeof *graph->cut_row);
    memset(graph->systematic_row, 0xff, variables * sizeof *graph->systematic_row);

    /* A frame that needs far more than was planned has poor side information, and then parity
     * alone gives the decoder nowhere to start. */
    const size_t unplanned = 2 * even > variables ? 2 * even : variables;
    const size_t all = graph->edges + variables;
    graph->length = all < DSC_LOWEST_RATE * variables ? all : DSC_LOWEST_RATE * variables;
    size_t copied = 0;
    int owed = 0;
    for (uint32_t row = 0; row < graph->length; row++) {
        owed += row < unplanned || design->systematic > 500 ? design->systematic : 500;
        if (copied < variables && (owed >= 1000 || row - copied == graph->edges))
            graph->systematic_row[copied++] = row;
        else
            graph->cut_row[cuts[row - copied]] = row;
        owed %= 1000;
    }
}
