/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The order in which a sweep takes the checks.
 *
 * A group is the checks that one vector holds, and a shorter one in it is padded with edges to a
 * bit that is known. A layer is a few groups that all read the bits before any writes them, so that
 * the CPU need not wait for one to begin the next. Its checks lie well apart, and the next layer
 * has those that follow them, so news still runs along the chain. */
#ifndef DSC_CODES_PROPAGATION_SCHEDULE_H
#define DSC_CODES_PROPAGATION_SCHEDULE_H

#include "base/pool.h"
#include "base/row.h"

#define DSC_MOST_AT_ONCE 2 /* checks in a group */
#define DSC_MOST_GROUPS 8  /* in a layer */

/* Beyond one for each check: the known start, and two for a check that pads a group. */
#define DSC_SPARE_CUTS 3
/* Beyond one for each variable: the known bit. */
#define DSC_SPARE_TOTALS 1

typedef struct {
    uint32_t checks[DSC_MOST_AT_ONCE];
    uint32_t edges; /* of the longest */
} dsc_check_group;

typedef struct {
    uint32_t first_group, first_edge;
} dsc_layer;

/* Edges are counted a group at a time, so each has one place for each check. */
typedef struct {
    size_t layer_count;
    dsc_layer *layers; /* with one more for the end */
    dsc_check_group *groups;
    uint32_t *places; /* of an edge's first lane in the totals, which have two rows for each bit */
} dsc_schedule;

/* The caller checks the pool. */
dsc_schedule dsc_schedule_allocate(size_t checks, size_t edges, dsc_pool *pool);

/* `first_edge` has one for each check, and one more. */
void dsc_schedule_checks(dsc_schedule *schedule, size_t at_once, size_t most_groups,
                         size_t variables, size_t checks, const uint32_t *first_edge,
                         const dsc_origin *variable_of_edge);

#endif
