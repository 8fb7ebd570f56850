/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/incremental/graph.h"

#include "base/fail.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

#define NO_EDGE UINT32_MAX
#define TRIES 16
#define SPREAD 24 /* the copies of a bit should be this far apart */
#define REACH 12  /* edges this close may share a check, or be joined by a weak cut */

typedef struct {
    dsc_incremental_graph *graph;
    const dsc_design *design;
    const dsc_frame_layout *layout;
    dsc_rng rng;
    uint32_t *sockets;      /* [edges]: variables, of which those not yet placed come last */
    uint32_t *earlier_copy; /* [edges] */
    uint32_t *latest_copy;  /* [variables] */
    uint32_t *degrees;      /* [variables] */
    /* Bit REACH + i is set if the variable of edge i has a copy within reach of the next edge. */
    uint64_t *is_near;
} builder;

/* The first variables have the highest degrees. Short frames cannot use high ones. The CRC has no
 * side information, and silences every check that it is in until it is found. */
static uint32_t degree_of(const dsc_design *design, const dsc_frame_layout *layout, size_t variable)
{
    static const uint32_t degrees[DSC_DESIGN_DEGREES] = {DSC_DEGREE_LIST};
    if (design->family != DSC_PLAIN && dsc_slot_holds_crc(layout, variable))
        return degrees[0];
    const size_t variables = layout->slots;
    const long place = (long)((1000 * variable + 500) / variables);
    int kind = DSC_DESIGN_DEGREES - 1;
    for (long above = design->nodes[kind]; above <= place && kind > 0;)
        above += design->nodes[--kind];
    const uint32_t highest = (uint32_t)(5 + variables / 4);
    return degrees[kind] < highest ? degrees[kind] : highest;
}

static uint32_t choose_variable(builder *build, size_t edge)
{
    size_t pick = edge;
    for (int tries = 0; tries < TRIES; tries++) {
        pick = edge + dsc_rng_below(&build->rng, build->graph->edges - edge);
        const uint32_t latest = build->latest_copy[build->sockets[pick]];
        if (latest == NO_EDGE || edge - latest >= SPREAD)
            break;
    }
    const uint32_t variable = build->sockets[pick];
    build->sockets[pick] = build->sockets[edge];
    return variable;
}

static void mark_copies(const builder *build, uint32_t variable, bool is_near)
{
    for (uint32_t copy = build->latest_copy[variable]; copy != NO_EDGE;
         copy = build->earlier_copy[copy]) {
        uint64_t *word = &build->is_near[(copy + REACH) / 64];
        const unsigned bit = (copy + REACH) % 64;
        *word = (*word & ~(UINT64_C(1) << bit)) | (uint64_t)is_near << bit;
    }
}

/* Those marks for the edges within reach of `copy`, from the lowest. */
static uint64_t marks_around(const builder *build, size_t copy)
{
    const uint64_t *words = &build->is_near[copy / 64];
    const uint64_t marks = words[0] >> copy % 64 | words[1] << 1 << (63 - copy % 64);
    return marks & ((UINT64_C(1) << (2 * REACH + 1)) - 1);
}

/* Two bits that are close at two places of the chain form a short cycle, which does most harm if
 * their degrees are low. This adds up, for each turn of `edge`, such cycles through `copy`. */
static void weigh_cycles(const builder *build, long edge, long copy, uint64_t harm[DSC_LANES])
{
    const dsc_origin *origins = build->graph->variable_of_edge;
    for (uint64_t marks = marks_around(build, (size_t)copy); marks; marks &= marks - 1) {
        const long beside = copy - REACH + __builtin_ctzll(marks);
        const uint32_t other = origins[beside].row;
        const uint64_t degree = build->degrees[other];
        for (uint32_t near = build->latest_copy[other]; near != NO_EDGE && edge - near <= REACH;
             near = build->earlier_copy[near]) {
            const uint64_t closeness = 2 * REACH + 1 - (edge - near) - labs(beside - copy);
            harm[(origins[copy].turn - origins[beside].turn + origins[near].turn) % DSC_LANES] +=
                (closeness * closeness << 12) / (degree * degree);
        }
    }
}

static uint32_t choose_turn(builder *build, size_t edge, uint32_t variable)
{
    uint64_t harm[DSC_LANES] = {0};
    uint32_t copy = build->latest_copy[variable];
    /* Two copies in one lane would cancel in a check that held both. */
    if (copy != NO_EDGE)
        harm[build->graph->variable_of_edge[copy].turn] = UINT32_MAX;
    for (; copy != NO_EDGE; copy = build->earlier_copy[copy])
        weigh_cycles(build, (long)edge, copy, harm);

    const uint32_t first = dsc_rng_below(&build->rng, DSC_LANES);
    uint32_t best = first;
    for (uint32_t turn = first; turn < first + DSC_LANES; turn++)
        best = harm[turn % DSC_LANES] < harm[best] ? turn % DSC_LANES : best;
    return best;
}

static void wire(builder *build)
{
    dsc_incremental_graph *graph = build->graph;
    size_t socket = 0;
    for (uint32_t variable = 0; variable < graph->variables; variable++) {
        build->degrees[variable] = degree_of(build->design, build->layout, variable);
        build->latest_copy[variable] = NO_EDGE;
        for (uint32_t copy = 0; copy < build->degrees[variable]; copy++)
            build->sockets[socket++] = variable;
    }
    for (uint32_t edge = 0; edge < graph->edges; edge++) {
        const uint32_t variable = choose_variable(build, edge);
        graph->variable_of_edge[edge] = (dsc_origin){variable, choose_turn(build, edge, variable)};
        build->earlier_copy[edge] = build->latest_copy[variable];
        build->latest_copy[variable] = edge;
        mark_copies(build, variable, true);
        const uint32_t leaving = graph->variable_of_edge[edge >= REACH ? edge - REACH : 0].row;
        if (edge - build->latest_copy[leaving] >= REACH)
            mark_copies(build, leaving, false);
    }
}

dsc_incremental_graph dsc_incremental_graph_measure(const dsc_design *design,
                                                    const dsc_frame_layout *layout)
{
    const size_t variables = layout->slots;
    dsc_incremental_graph graph = {.variables = variables, .is_heavy = design->family == DSC_HEAVY};
    for (size_t variable = 0; variable < variables; variable++)
        graph.edges += degree_of(design, layout, variable);
    const size_t all = graph.edges + variables;
    graph.length = all < DSC_LOWEST_RATE * variables ? all : DSC_LOWEST_RATE * variables;
    return graph;
}

size_t dsc_incremental_graph_words(const dsc_incremental_graph *graph)
{
    return graph->edges * (sizeof(dsc_origin) / sizeof(uint32_t) + 1) + graph->variables;
}

void dsc_incremental_graph_place(dsc_incremental_graph *graph, uint32_t *words)
{
    graph->cut_row = words;
    graph->systematic_row = words + graph->edges;
    graph->variable_of_edge = (dsc_origin *)(graph->systematic_row + graph->variables);
}

static size_t mark_words(size_t edges)
{
    return edges / 64 + 2;
}

dsc_wiring_room dsc_wiring_room_allocate(size_t variables, size_t edges, dsc_pool *pool)
{
    uint32_t *numbers = dsc_pool_reserve(pool, 2 * (edges + variables), sizeof(uint32_t));
    return (dsc_wiring_room){numbers, DSC_TAKE(pool, uint64_t, mark_words(edges))};
}

void dsc_incremental_graph_wire(dsc_incremental_graph *graph, const dsc_design *design,
                                const dsc_frame_layout *layout, dsc_wiring_room room)
{
    const uint64_t seed = graph->variables + ((uint64_t)design->seed << 32);
    uint32_t *of_variables = room.numbers + 2 * graph->edges;
    memset(room.marks, 0, mark_words(graph->edges) * sizeof *room.marks);
    wire(&(builder){graph, design, layout, dsc_rng_make(seed, DSC_FOR_CHAIN), room.numbers,
                    room.numbers + graph->edges, of_variables, of_variables + graph->variables,
                    room.marks});
    dsc_order_coded_rows(graph, design, room.numbers);
    graph->is_wired = true;
}

dsc_status dsc_incremental_graph_init(dsc_incremental_graph *graph, const dsc_design *design,
                                      const dsc_frame_layout *layout, dsc_pool *pool)
{
    *graph = dsc_incremental_graph_measure(design, layout);
    uint32_t *words = dsc_pool_reserve(pool, dsc_incremental_graph_words(graph), sizeof *words);
    DSC_TRY(dsc_pool_status(pool));
    dsc_incremental_graph_place(graph, words);
    dsc_pool passing = {0};
    const dsc_wiring_room room = dsc_wiring_room_allocate(graph->variables, graph->edges, &passing);
    if (!passing.exhausted)
        dsc_incremental_graph_wire(graph, design, layout, room);
    dsc_pool_release(passing);
    return dsc_pool_status(&passing);
}

void dsc_incremental_graph_encode(const dsc_incremental_graph *graph, const dsc_word *source,
                                  dsc_word *coded)
{
    dsc_word sum = 0;
    for (size_t edge = 0; edge < graph->edges; edge++) {
        const dsc_origin origin = graph->variable_of_edge[edge];
        sum ^= dsc_word_turn(source[origin.row], origin.turn);
        if (graph->cut_row[edge] != DSC_NEVER_SENT)
            coded[graph->cut_row[edge]] = sum;
    }
    for (size_t variable = 0; variable < graph->variables; variable++)
        if (graph->systematic_row[variable] != DSC_NEVER_SENT)
            coded[graph->systematic_row[variable]] = source[variable];
}
