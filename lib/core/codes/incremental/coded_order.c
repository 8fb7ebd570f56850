/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The order in which cuts and source rows are sent. */
#include "codes/incremental/graph.h"

#include "base/random.h"

#include <string.h>

/* Halving leaves checks of two lengths, which costs up to 2.5% between one level and the next. So a
 * graded chain has sections whose lengths span an octave, and the longest checks are halved first.
 * Their lengths then have a third of that worst variance, at every length. */
#define GRADED_SECTIONS 8

typedef struct {
    dsc_rng rng;
    uint32_t *order, *is_listed, *cuts;
    size_t listed;
} cut_list;

/* A stretch of the chain's edges. */
typedef struct {
    size_t first, edges;
} section;

static size_t share_before(size_t number, size_t sections)
{
    size_t share = 0;
    for (size_t each = 0; each < number; each++)
        share += (1 << 16) / (sections + each);
    return share;
}

static section section_of(size_t edges, size_t number, size_t sections)
{
    const uint64_t whole = share_before(sections, sections);
    const size_t first = (uint64_t)edges * share_before(number, sections) / whole;
    return (section){first, (uint64_t)edges * share_before(number + 1, sections) / whole - first};
}

static void list_cut(cut_list *list, size_t edge)
{
    if (!list->is_listed[edge])
        list->cuts[list->listed++] = (uint32_t)edge;
    list->is_listed[edge] = true;
}

/* The odd multiples of `spacing` on a grid of so many steps over the section, in random order. */
static void list_level(cut_list *list, section part, size_t grid, size_t spacing)
{
    const size_t count = (grid / spacing + 1) / 2;
    dsc_rng_permutation(&list->rng, count, list->order);
    for (size_t i = 0; i < count && part.edges > 0; i++) {
        const uint64_t point = (2 * (uint64_t)list->order[i] + 1) * spacing;
        // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a graph has edges
        list_cut(list, part.first + (point * part.edges - 1) / grid);
    }
}

/* Each level cuts the checks of the one before in half. One level has `even` cuts in each section,
 * equally spaced. */
static void list_cuts(cut_list *list, size_t edges, size_t sections, size_t even)
{
    size_t grid = even;
    while (grid < section_of(edges, 0, sections).edges + (sections > 1))
        grid *= 2;
    size_t spacing = 1;
    while (2 * spacing <= grid)
        spacing *= 2;

    list_cut(list, edges - 1);
    for (; spacing > 0; spacing /= 2)
        for (size_t number = 0; number < sections; number++)
            list_level(list, section_of(edges, number, sections), grid, spacing);
}

void dsc_order_coded_rows(dsc_incremental_graph *graph, const dsc_design *design, uint32_t *scratch)
{
    const size_t variables = graph->variables;
    const size_t planned = dsc_divide_up(variables * (size_t)design->planned_length, 1000);
    uint32_t *cuts = scratch + graph->edges;
    memset(graph->cut_row, 0, graph->edges * sizeof *graph->cut_row);
    cut_list list = {dsc_rng_make(variables, DSC_FOR_CUTS), scratch, graph->cut_row, cuts, 0};
    if (dsc_is_for_links(design->family))
        list_cuts(&list, graph->edges, GRADED_SECTIONS, 1);
    else
        list_cuts(&list, graph->edges, 1, planned < graph->edges ? planned : graph->edges);
    memset(graph->cut_row, 0xff, graph->edges * sizeof *graph->cut_row);
    memset(graph->systematic_row, 0xff, variables * sizeof *graph->systematic_row);

    /* A frame that needs far more than was planned has poor side information, and then parity
     * alone gives the decoder nowhere to start. */
    const size_t unplanned = 2 * planned > variables ? 2 * planned : variables;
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
