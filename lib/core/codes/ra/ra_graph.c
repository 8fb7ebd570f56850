/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/ra/ra.h"

#include "base/fail.h"
#include "base/random.h"

#include <math.h>

#define DOPED UINT32_MAX
#define MOST_CHECK_ROWS (DSC_MAX_FRAME_BITS / DSC_LANES)
#define MOST_EDGE_ROWS (1 << 19)

static dsc_status check_degrees(const char *name, const dsc_degrees *degrees, double *mean)
{
    double total = 0;
    *mean = 0;
    for (int degree = 1; degree <= DSC_MAX_DEGREE; degree++) {
        DSC_TRY(dsc_check_range(name, degrees->fraction[degree], 0, 1));
        total += degrees->fraction[degree];
        *mean += degree * degrees->fraction[degree];
    }
    if (fabs(total - 1) > 1e-6)
        return DSC_FAIL(DSC_INVALID, "the fractions of %s must sum to 1, not %.7g", name, total);
    return DSC_OK;
}

/* The degree of the node at `place`, from 0 to 1, if nodes are sorted by degree. */
static int degree_at(const dsc_degrees *degrees, double place)
{
    int degree = 0;
    for (double below = 0; below <= place - 1e-9 && degree < DSC_MAX_DEGREE;)
        below += degrees->fraction[++degree];
    return degree;
}

static double place_of(size_t index, size_t count)
{
    return ((double)index + 0.5) / (double)count;
}

/* Lists the variable row of each socket, in random order, with doping bits after the source's. */
static size_t list_sockets(const dsc_ra_settings *settings, size_t variables, size_t nodes,
                           dsc_rng *rng, uint32_t *order, uint32_t *sockets)
{
    dsc_rng_permutation(rng, nodes, order);
    size_t count = 0;
    for (size_t node = 0; node < nodes; node++) {
        for (int left = degree_at(&settings->variable_degrees, place_of(order[node], nodes));
             left > 0; left--) {
            const size_t place = dsc_rng_below(rng, count + 1);
            sockets[count++] = sockets[place];
            sockets[place] = node < variables ? (uint32_t)node : DOPED;
        }
    }
    return count;
}

static bool has_variable(const dsc_ra_graph *graph, size_t check, uint32_t variable)
{
    for (size_t edge = graph->first_edge[check]; edge < graph->edges; edge++)
        if (graph->variable_of_edge[edge].row == variable)
            return true;
    return false;
}

static void wire(dsc_ra_graph *graph, const dsc_ra_settings *settings, dsc_rng *rng,
                 uint32_t *order, uint32_t *sockets, size_t count)
{
    dsc_rng_permutation(rng, graph->checks, order);
    size_t used = 0;
    for (size_t check = 0; check < graph->checks; check++) {
        graph->first_edge[check] = (uint32_t)graph->edges;
        const size_t degree =
            (size_t)degree_at(&settings->check_degrees, place_of(order[check], graph->checks));
        /* The last few checks take up what rounding left over. */
        const size_t later = graph->checks - 1 - check;
        const size_t at_least = count > used + 2 * later * degree ? degree + 1 : degree;
        const size_t end = later == 0 ? count : used + (later < 16 ? at_least : degree);
        for (; used < end && used < count; used++) {
            if (has_variable(graph, check, sockets[used]) && used + 1 < count) {
                const size_t other = used + 1 + dsc_rng_below(rng, count - used - 1);
                const uint32_t swapped = sockets[used];
                sockets[used] = sockets[other];
                sockets[other] = swapped;
            }
            if (sockets[used] != DOPED)
                graph->variable_of_edge[graph->edges++] =
                    (dsc_origin){sockets[used], dsc_rng_below(rng, DSC_LANES)};
        }
    }
    graph->first_edge[graph->checks] = (uint32_t)graph->edges;
}

dsc_status dsc_ra_graph_init(dsc_ra_graph *graph, const dsc_ra_settings *settings, size_t variables,
                             dsc_pool *pool)
{
    double variable_mean = 0;
    double check_mean = 0;
    DSC_TRY(check_degrees("variable_degrees", &settings->variable_degrees, &variable_mean));
    DSC_TRY(check_degrees("check_degrees", &settings->check_degrees, &check_mean));
    DSC_TRY(dsc_check_range("doping_rate", settings->doping_rate, 0.1, 1));
    const size_t nodes = (size_t)lround((double)variables / settings->doping_rate);
    size_t count = 0;
    for (size_t node = 0; node < nodes; node++)
        count += (size_t)degree_at(&settings->variable_degrees, place_of(node, nodes));
    *graph =
        (dsc_ra_graph){.variables = variables, .checks = (size_t)ceil((double)count / check_mean)};
    if (graph->checks > MOST_CHECK_ROWS || count > MOST_EDGE_ROWS)
        return DSC_FAIL(
            DSC_INVALID,
            "frame_bits is too large for these degrees: the limits are %d symbols and %d edges",
            DSC_MAX_FRAME_BITS, MOST_EDGE_ROWS * DSC_LANES);

    uint32_t *order = DSC_TAKE(pool, uint32_t, nodes + graph->checks);
    uint32_t *sockets = DSC_TAKE(pool, uint32_t, count);
    graph->first_edge = DSC_TAKE(pool, uint32_t, graph->checks + 1);
    graph->variable_of_edge = DSC_TAKE(pool, dsc_origin, count);
    DSC_TRY(dsc_pool_status(pool));
    dsc_rng rng = dsc_rng_make(2 * (uint64_t)variables + settings->second, DSC_FOR_GRAPH);
    list_sockets(settings, variables, nodes, &rng, order, sockets);
    wire(graph, settings, &rng, order, sockets, count);
    return DSC_OK;
}
