/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/propagation/schedule.h"

/* The checks of a layer are this far apart, which leaves them of like length. */
#define CHECKS_APART 16
/* A layer of so many edges, in rows, stays in the first cache. */
#define EDGES_IN_A_LAYER 128
/* With fewer, too many checks would miss what the others of their layer have found. */
#define FEWEST_LAYERS 64

dsc_schedule dsc_schedule_allocate(size_t checks, size_t edges, dsc_pool *pool)
{
    dsc_schedule made = {0};
    made.layers = dsc_pool_reserve(pool, checks + 1, sizeof(dsc_layer));
    made.groups = dsc_pool_reserve(pool, checks, sizeof(dsc_check_group));
    made.places = dsc_pool_reserve(pool, DSC_MOST_AT_ONCE * edges, sizeof(uint32_t));
    return made;
}

static size_t at_most(size_t value, size_t most)
{
    return value < most ? value : most;
}

static uint32_t length_of(const uint32_t *first_edge, uint32_t check)
{
    return first_edge[check + 1] - first_edge[check];
}

/* Longest first, so that a group needs little padding. */
static size_t list_layer(const uint32_t *first_edge, size_t first, size_t end, size_t apart,
                         uint32_t *list)
{
    size_t count = 0;
    for (uint32_t check = (uint32_t)first; check < end; check += apart) {
        size_t place = count++;
        for (; place > 0 && length_of(first_edge, list[place - 1]) < length_of(first_edge, check);
             place--)
            list[place] = list[place - 1];
        list[place] = check;
    }
    return count;
}

typedef struct {
    size_t variables, checks;
    const uint32_t *first_edge;
    const dsc_origin *variable_of_edge;
} tanner_graph;

/* A check that is short, or is itself padding, is filled up with edges to a spare variable. */
static void place_edges(const tanner_graph *graph, uint32_t check, size_t edges, size_t stride,
                        uint32_t *places)
{
    const size_t length = check < graph->checks ? length_of(graph->first_edge, check) : 0;
    for (size_t edge = 0; edge < length; edge++) {
        const dsc_origin origin = graph->variable_of_edge[graph->first_edge[check] + edge];
        places[edge * stride] = origin.row * 2 * DSC_LANES + origin.turn;
    }
    for (size_t edge = length; edge < edges; edge++)
        places[edge * stride] = (uint32_t)graph->variables * 2 * DSC_LANES;
}

void dsc_schedule_checks(dsc_schedule *schedule, size_t at_once, size_t most_groups,
                         size_t variables, size_t checks, const uint32_t *first_edge,
                         const dsc_origin *variable_of_edge)
{
    const size_t fitting = EDGES_IN_A_LAYER * checks / (first_edge[checks] + 1);
    const size_t groups = at_most(at_most(fitting, checks / FEWEST_LAYERS) / at_once, most_groups);
    const size_t width = at_once * (groups > 0 ? groups : 1);
    const tanner_graph graph = {variables, checks, first_edge, variable_of_edge};
    dsc_layer next = {0, 0};
    schedule->layer_count = 0;
    for (size_t start = 0; start < checks; start += width * CHECKS_APART) {
        const size_t end = at_most(start + width * CHECKS_APART, checks);
        const size_t apart = dsc_divide_up(end - start, width);
        for (size_t first = start; first < start + apart; first++) {
            uint32_t list[DSC_MOST_AT_ONCE * DSC_MOST_GROUPS];
            const size_t count = list_layer(first_edge, first, end, apart, list);
            schedule->layers[schedule->layer_count++] = next;
            for (size_t i = 0; i < count; i += at_once) {
                dsc_check_group *group = &schedule->groups[next.first_group++];
                group->edges = length_of(first_edge, list[i]);
                for (size_t each = 0; each < at_once; each++) {
                    const bool is_real = i + each < count;
                    group->checks[each] = is_real ? list[i + each] : (uint32_t)checks + 1;
                    place_edges(&graph, group->checks[each], group->edges, at_once,
                                schedule->places + next.first_edge * at_once + each);
                }
                next.first_edge += group->edges;
            }
        }
    }
    schedule->layers[schedule->layer_count] = next;
}
