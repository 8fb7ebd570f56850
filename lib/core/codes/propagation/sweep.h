/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered belief propagation, for the files that compile it: exactly, or in fixed point. Each
 * defines its `value`, what bits and checks do with those, and how many checks go AT_ONCE. */
#ifndef DSC_CODES_PROPAGATION_SWEEP_H
#define DSC_CODES_PROPAGATION_SWEEP_H

#include "trellis/window_edges.h"

#include <string.h>

#define PARTS (AT_ONCE * DSC_LANES / VALUE_WIDTH)

// NOLINTBEGIN(bugprone-macro-parentheses): `part` and `each` are names
#define FOR_EACH_PART(part) _Pragma("GCC unroll 4") for (size_t part = 0; part < PARTS; part++)
#define FOR_EACH_ROW(each) _Pragma("GCC unroll 2") for (size_t each = 0; each < AT_ONCE; each++)
// NOLINTEND(bugprone-macro-parentheses)

/* The first and the last are the same if AT_ONCE is 1. */
#define LAST (AT_ONCE - 1)

/* So many rows side by side. */
typedef struct {
    value part[PARTS];
} rows;

#define RING (2 * DSC_LANES) /* lanes, as in dsc_ring */

/* As dsc_cut. */
typedef struct {
    lane channel[DSC_LANES], from_before[DSC_LANES], from_after[DSC_LANES];
} cut;

/* The state in this arithmetic. It is a copy, which the stores below cannot alias. */
typedef struct {
    cut *cuts;
    rows *messages, *scratch, *priors;
    lane *totals;
} view;

DSC_INLINE view view_of(const dsc_propagation *state)
{
    return (view){(cut *)state->cuts, (rows *)state->messages, (rows *)state->scratch,
                  (rows *)state->priors, (lane *)state->totals};
}

/* Where a part's lanes are, in the first or the last of its rows. */
#define PART_OF(first, last, part)                                                                 \
    (((part)*VALUE_WIDTH < DSC_LANES ? (first) : (last)) + (part)*VALUE_WIDTH % DSC_LANES),        \
        (last) - (first)

DSC_INLINE value get(const lane *first, const lane *last, size_t part)
{
    return load_value(PART_OF(first, last, part));
}

DSC_INLINE void put(lane *first, lane *last, size_t part, value lanes)
{
    store_value(PART_OF(first, last, part), lanes);
}

DSC_INLINE void put_twice(lane *first, lane *last, const rows *both)
{
    FOR_EACH_PART(part)
    {
        put(first, last, part, both->part[part]);
        put(first + DSC_LANES, last + DSC_LANES, part, both->part[part]);
    }
}

DSC_INLINE lane *total_of(const view *v, size_t variable)
{
    return v->totals + variable * RING;
}

/* The last of the rows that go with this one. At the end, that may be itself. */
DSC_INLINE uint32_t last_with(size_t row, size_t count)
{
    return (uint32_t)(row + LAST < count ? row + LAST : row);
}

static void start_cuts(const view *v, const dsc_chain *chain)
{
    memset(v->cuts, 0, (chain->checks + DSC_SPARE_CUTS) * sizeof *v->cuts);
    FOR_EACH_PART(part)
    put(v->cuts->channel, v->cuts->channel, part, SURE_MESSAGE);
    for (size_t i = 0; i < chain->checks; i += AT_ONCE) {
        const size_t last = last_with(i, chain->checks);
        const dsc_row lr[2] = {*chain->cut_lr[i], *chain->cut_lr[last]};
        FOR_EACH_PART(part)
        put(v->cuts[i + 1].channel, v->cuts[last + 1].channel, part,
            message_of_lr(PART_OF(lr[0].lane, lr[LAST].lane, part)));
    }
}

static void start_totals(const view *v, const dsc_chain *chain)
{
    rows totals;
    for (size_t first = 0; first < chain->variables; first += AT_ONCE) {
        const size_t last = last_with(first, chain->variables);
        FOR_EACH_PART(part)
        totals.part[part] = v->priors[first / AT_ONCE].part[part] = EVEN_TOTAL;
        if (chain->bit_lr && (chain->bit_lr[first] || chain->bit_lr[last])) {
            dsc_row lr[2];
            dsc_fill_with_ones(lr, 2);
            FOR_EACH_ROW(each)
            if (chain->bit_lr[each ? last : first])
                lr[each] = *chain->bit_lr[each ? last : first];
            FOR_EACH_PART(part)
            totals.part[part] = total_of_lr(PART_OF(lr[0].lane, lr[LAST].lane, part));
        }
        put_twice(total_of(v, first), total_of(v, last), &totals);
    }
}

static void start(dsc_propagation *state)
{
    const view v = view_of(state);
    const dsc_chain chain = state->chain;
    start_cuts(&v, &chain);
    start_totals(&v, &chain);
    dsc_schedule *schedule = &state->schedule;
    if (!chain.has_last_schedule)
        dsc_schedule_checks(schedule, AT_ONCE, chain.is_in_order ? 1 : DSC_MOST_GROUPS,
                            chain.variables, chain.checks, chain.first_edge,
                            chain.variable_of_edge);
    memset(v.messages, 0, schedule->layers[schedule->layer_count].first_edge * sizeof *v.messages);
}

static void set_priors(const dsc_propagation *state, const dsc_row *side, float correlation)
{
    const view v = view_of(state);
    for (uint32_t first = 0; first < state->chain.variables; first += AT_ONCE) {
        const uint32_t last = last_with(first, state->chain.variables);
        rows *priors = &v.priors[first / AT_ONCE];
        rows totals;
        FOR_EACH_PART(part)
        {
            const value prior =
                prior_of(PART_OF(side[first].lane, side[last].lane, part), correlation);
            totals.part[part] = with_new_prior(get(total_of(&v, first), total_of(&v, last), part),
                                               priors->part[part], prior);
            priors->part[part] = prior;
        }
        put_twice(total_of(&v, first), total_of(&v, last), &totals);
    }
}

/* Keeps each edge's mean and the product of those before it, and gives the product of all. */
DSC_INLINE rows gather(const view *v, size_t edges, const uint32_t *places, const rows *messages,
                       rows *kept)
{
    rows product;
    FOR_EACH_PART(part)
    product.part[part] = CERTAIN;
    for (size_t edge = 0; edge < edges; edge++, places += AT_ONCE, kept += 2) {
        FOR_EACH_PART(part)
        {
            const value mean =
                mean_without(get(v->totals + places[0], v->totals + places[LAST], part),
                             messages[edge].part[part]);
            kept[0].part[part] = mean;
            kept[1].part[part] = product.part[part];
            product.part[part] = times(product.part[part], mean);
        }
    }
    return product;
}

/* Renews the messages. What was kept of each edge becomes its change, as a ring for each check. */
DSC_INLINE void scatter(size_t edges, rows later, rows *messages, rows *kept)
{
    for (size_t edge = edges; edge-- > 0;) {
        rows *own = kept + 2 * edge;
        rows change;
        FOR_EACH_PART(part)
        {
            const value fresh = message_of(times(own[1].part[part], later.part[part]));
            later.part[part] = times(later.part[part], own[0].part[part]);
            change.part[part] = change_of(messages[edge].part[part], fresh);
            messages[edge].part[part] = fresh;
        }
        put_twice((lane *)own, (lane *)own + LAST * RING, &change);
    }
}

/* One row after another, since a bit may meet a layer twice. */
DSC_INLINE void change_totals(const view *v, size_t count, const uint32_t *places,
                              const uint32_t *next)
{
    const lane *change = (const lane *)v->scratch;
    for (size_t i = 0; i < count; i++, change += RING) {
        const size_t turn = places[i] % DSC_LANES;
        change_total(v->totals + places[i] - turn, change + DSC_LANES - turn);
        __builtin_prefetch(v->totals + next[i]);
    }
}

/* Adds what was heard of a check's own sum, in a doped accumulator. Only exact kernels have one. */
DSC_INLINE value with_doping(value mean, const dsc_row *lr, size_t check, size_t part)
{
    if (AT_ONCE > 1 || !lr)
        return mean;
    return mean_of_both(message_of(mean),
                        message_of_lr(lr[check].lane + part * VALUE_WIDTH % DSC_LANES, 0));
}

/* Passes messages along the accumulator. Returns what its two ends say of each check. */
DSC_INLINE rows pass_along(const view *v, const dsc_chain *chain, const dsc_check_group *group,
                           rows product, tally *met)
{
    cut *a = &v->cuts[group->checks[0]];
    cut *b = &v->cuts[group->checks[LAST]];
    rows left;
    rows right;
    rows ends;
    FOR_EACH_PART(part)
    {
        left.part[part] = mean_of_both(get(a[0].channel, b[0].channel, part),
                                       get(a[0].from_before, b[0].from_before, part));
        right.part[part] = mean_of_both(get(a[1].channel, b[1].channel, part),
                                        get(a[1].from_after, b[1].from_after, part));
    }
    FOR_EACH_PART(part)
    {
        const value own = with_doping(product.part[part], chain->doped_lr, group->checks[0], part);
        put(a[1].from_before, b[1].from_before, part, message_of(times(left.part[part], own)));
        put(a[0].from_after, b[0].from_after, part, message_of(times(right.part[part], own)));
        const value both = with_doping(times(left.part[part], right.part[part]), chain->doped_lr,
                                       group->checks[0], part);
        *met += tally_of(times(both, product.part[part]));
        ends.part[part] = chain->is_heavy ? times(both, SUREST_IF_HEAVY) : both;
    }
    return ends;
}

DSC_INLINE void sweep_layer(const view *v, const dsc_chain *chain, const dsc_schedule *schedule,
                            const dsc_layer *layer, bool backwards, tally *met)
{
    const dsc_check_group *groups = schedule->groups + layer->first_group;
    const size_t count = layer[1].first_group - layer->first_group;
    const uint32_t *places = schedule->places + (size_t)layer->first_edge * AT_ONCE;
    rows *messages = v->messages + layer->first_edge;
    rows products[DSC_MOST_GROUPS];
    for (size_t i = 0, edge = 0; i < count; edge += groups[i++].edges)
        products[i] = gather(v, groups[i].edges, places + edge * AT_ONCE, messages + edge,
                             v->scratch + 2 * edge);
    for (size_t i = 0; i < count; i++)
        products[i] = pass_along(v, chain, &groups[i], products[i], met);
    for (size_t i = 0, edge = 0; i < count; edge += groups[i++].edges)
        scatter(groups[i].edges, products[i], messages + edge, v->scratch + 2 * edge);

    /* The CPU cannot foresee which totals the next layer needs. */
    const size_t edges = layer[1].first_edge - layer->first_edge;
    const size_t next = layer->first_edge + (backwards ? -edges : edges);
    const bool has_next = next <= schedule->layers[schedule->layer_count].first_edge - edges;
    change_totals(v, edges * AT_ONCE, places,
                  has_next ? schedule->places + next * AT_ONCE : places);
}

static double sweep(const dsc_propagation *state, bool backwards)
{
    const view v = view_of(state);
    const dsc_chain chain = state->chain;
    const dsc_schedule schedule = state->schedule;
    rows known;
    FOR_EACH_PART(part)
    known.part[part] = KNOWN_TOTAL;
    tally met = {0};
    for (size_t step = 0; step < schedule.layer_count; step++) {
        put_twice(total_of(&v, chain.variables), total_of(&v, chain.variables), &known);
        sweep_layer(&v, &chain, &schedule,
                    schedule.layers + (backwards ? schedule.layer_count - 1 - step : step),
                    backwards, &met);
    }
    return sum_of_tally(met);
}

static void posterior_means(const dsc_propagation *state, dsc_row *means)
{
    const view v = view_of(state);
    for (uint32_t first = 0; first < state->chain.variables; first += AT_ONCE) {
        const uint32_t last = last_with(first, state->chain.variables);
        FOR_EACH_PART(part)
        store_posterior(PART_OF(means[first].lane, means[last].lane, part),
                        get(total_of(&v, first), total_of(&v, last), part));
    }
}

#endif
