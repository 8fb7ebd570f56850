/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/versions/query.h"

#include <string.h>

#define RUN_ORDERS 4 /* the last stands for plain bits */

/* The lengths of the runs of found and missing blocks in turn. Only the first may be empty. */
static void run_fields(dsc_fields *at, unsigned order, bool *is_found, size_t count)
{
    bool value = true;
    for (size_t done = 0, least = 0; done < count && !at->failed; value = !value, least = 1) {
        size_t run = 0;
        while (done + run < count && is_found[done + run] == value)
            run++;
        run = least + dsc_golomb_field(at, value ? order + 1 : order, run - least);
        at->failed = at->failed || run > count - done;
        for (; run > 0 && !at->failed; run--)
            is_found[done++] = value;
    }
}

static void flag_fields(dsc_fields *at, bool *flags, size_t count)
{
    for (size_t i = 0; i < count; i++)
        flags[i] = dsc_field(at, 1, flags[i]);
}

static unsigned shortest_order(dsc_query *query)
{
    unsigned best = RUN_ORDERS - 1;
    size_t least = query->hashes;
    for (unsigned order = 0; order < RUN_ORDERS - 1; order++) {
        uint8_t bits[DSC_MOST_HASHES];
        dsc_fields trial = dsc_fields_writing(bits, least);
        run_fields(&trial, order, query->is_found, query->hashes);
        if (!trial.failed) {
            best = order;
            least = trial.used;
        }
    }
    return best;
}

bool dsc_has_a_failed_check(const dsc_query *query)
{
    return memchr(query->has_failed, true, query->checks) != NULL;
}

static void verdict_fields(dsc_fields *at, dsc_query *query)
{
    if (query->checks > 0 && dsc_field(at, 1, dsc_has_a_failed_check(query)))
        flag_fields(at, query->has_failed, query->checks);
    if (query->hashes == 0) {
        query->has_chunk = dsc_field(at, 1, query->has_chunk);
        return;
    }
    const unsigned order = (unsigned)dsc_field(at, 2, at->from ? 0 : shortest_order(query));
    if (order < RUN_ORDERS - 1)
        run_fields(at, order, query->is_found, query->hashes);
    else
        flag_fields(at, query->is_found, query->hashes);
}

/* Each is 1 if it is like the one before, and otherwise 0 and which of the other four it is. */
static void way_fields(dsc_fields *at, dsc_query *query)
{
    unsigned before = DSC_LEFT_OUT;
    for (size_t i = 0; i < query->gaps; i++) {
        const unsigned way = query->ways[i];
        if (query->action != DSC_SPLIT) {
            before = (unsigned)dsc_field(at, 1, way);
        } else if (!dsc_field(at, 1, way == before)) {
            const unsigned other = (unsigned)dsc_field(at, 2, way - (way > before));
            before = other + (other >= before);
        }
        query->ways[i] = (uint8_t)before;
    }
}

bool dsc_query_fields(dsc_fields *at, dsc_query *query)
{
    verdict_fields(at, query);
    query->action = (dsc_action)dsc_field(at, 2, query->action);
    if (query->action == DSC_FETCH)
        return dsc_fields_are_whole(at);
    query->beyond = dsc_golomb_field(at, 0, query->beyond);
    if (query->action == DSC_SPLIT) {
        query->level = (unsigned)dsc_field(at, 5, query->level);
        query->side_bits = 1 + (unsigned)dsc_field(at, 5, query->side_bits - 1);
    } else {
        query->bytes = dsc_golomb_field(at, 6, query->bytes);
    }
    query->skipped = dsc_golomb_field(at, 0, query->skipped);
    const uint64_t gaps = dsc_golomb_field(at, 2, query->gaps);
    query->gaps = gaps <= DSC_MOST_GAPS ? gaps : 0;
    way_fields(at, query);
    return dsc_fields_are_whole(at) && gaps <= DSC_MOST_GAPS;
}
