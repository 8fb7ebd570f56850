/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Layered belief propagation, for the files that compile it: exactly, or in fixed point. Each
 * defines its `value`, and what bits and checks do with those. */
#ifndef DSC_CODES_PROPAGATION_SWEEP_H
#define DSC_CODES_PROPAGATION_SWEEP_H

#include <string.h>

#define CACHE_BYTES (256 << 10) /* of a small second level */
#define PREFETCH_EDGES ((size_t)16)

#define PARTS (DSC_LANES / VALUE_WIDTH)

// NOLINTNEXTLINE(bugprone-macro-parentheses): `part` is a name
#define FOR_EACH_PART(part) _Pragma("GCC unroll 4") for (size_t part = 0; part < PARTS; part++)

/* As dsc_ring and dsc_cut. */
typedef struct {
    value_row twice[2];
} ring;

typedef struct {
    value_row channel, from_before, from_after;
} cut;

/* The state in this arithmetic. It is a copy, which the stores below cannot alias. */
typedef struct {
    const dsc_origin *variable_of_edge;
    cut *cuts;
    value_row *messages, *scratch, *priors;
    ring *totals;
    uint8_t *turns;
} view;

DSC_INLINE view view_of(const dsc_propagation *state)
{
    return (view){state->chain.variable_of_edge,
                  (cut *)state->cuts,
                  (value_row *)state->messages,
                  (value_row *)state->scratch,
                  (value_row *)state->priors,
                  (ring *)state->totals,
                  state->turns};
}

DSC_INLINE value get(const value_row *row, size_t part)
{
    return load_value(row->lane + part * VALUE_WIDTH);
}

DSC_INLINE void put(value_row *row, size_t part, value lanes)
{
    store_value(row->lane + part * VALUE_WIDTH, lanes);
}

DSC_INLINE void read_total(const view *v, dsc_origin origin, value total[PARTS])
{
    const size_t turn = (origin.turn - v->turns[origin.row]) % DSC_LANES;
    const char *first = (const char *)&v->totals[origin.row] + turn * sizeof(value) / VALUE_WIDTH;
    FOR_EACH_PART(part)
    total[part] = load_value((const void *)(first + part * sizeof(value)));
}

DSC_INLINE void write_total(const view *v, dsc_origin origin, const value total[PARTS])
{
    value_row *twice = v->totals[origin.row].twice;
    FOR_EACH_PART(part)
    {
        put(&twice[0], part, total[part]);
        put(&twice[1], part, total[part]);
    }
    v->turns[origin.row] = (uint8_t)origin.turn;
}

static void start(const dsc_propagation *state)
{
    const view v = view_of(state);
    const dsc_chain chain = state->chain;
    for (size_t i = 0; i <= chain.checks; i++) {
        FOR_EACH_PART(part)
        {
            put(&v.cuts[i].channel, part,
                i == 0 ? SURE_MESSAGE
                       : message_of_lr(chain.cut_lr[i - 1]->lane + part * VALUE_WIDTH));
            put(&v.cuts[i].from_before, part, (value){0});
            put(&v.cuts[i].from_after, part, (value){0});
        }
    }
    memset(v.messages, 0, chain.first_edge[chain.checks] * sizeof *v.messages);
    for (uint32_t variable = 0; variable < chain.variables; variable++) {
        const dsc_row *heard = chain.bit_lr ? chain.bit_lr[variable] : NULL;
        value total[PARTS];
        FOR_EACH_PART(part)
        {
            total[part] = heard ? total_of_lr(heard->lane + part * VALUE_WIDTH) : EVEN_TOTAL;
            put(&v.priors[variable], part, EVEN_TOTAL);
        }
        write_total(&v, (dsc_origin){variable, 0}, total);
    }
}

static void set_priors(const dsc_propagation *state, const dsc_row *side, float correlation)
{
    const view v = view_of(state);
    for (uint32_t variable = 0; variable < state->chain.variables; variable++) {
        value total[PARTS];
        read_total(&v, (dsc_origin){variable, 0}, total);
        FOR_EACH_PART(part)
        {
            const value prior = prior_of(side[variable].lane + part * VALUE_WIDTH, correlation);
            total[part] = with_new_prior(total[part], get(&v.priors[variable], part), prior);
            put(&v.priors[variable], part, prior);
        }
        write_total(&v, (dsc_origin){variable, 0}, total);
    }
}

/* Asks for the totals of the edges so far `ahead`, which the CPU cannot foresee. */
DSC_INLINE void prefetch_totals(const view *v, size_t first, size_t end, size_t ahead, size_t edges)
{
    for (size_t edge = first + ahead; edge != end + ahead && edge < edges; edge++)
        for (size_t at = 0; at < sizeof(ring); at += sizeof(dsc_row))
            __builtin_prefetch((const char *)&v->totals[v->variable_of_edge[edge].row] + at);
}

/* Keeps each edge's mean and the product of those before it, and gives the product of all. */
DSC_INLINE void gather(const view *v, size_t first, size_t end, value product[PARTS])
{
    FOR_EACH_PART(part)
    product[part] = CERTAIN;
    value_row *kept = v->scratch;
    for (size_t edge = first; edge < end; edge++, kept += 2) {
        value total[PARTS];
        read_total(v, v->variable_of_edge[edge], total);
        FOR_EACH_PART(part)
        {
            const value mean = mean_without(total[part], get(&v->messages[edge], part));
            put(&kept[0], part, mean);
            put(&kept[1], part, product[part]);
            product[part] = times(product[part], mean);
        }
    }
}

/* The totals are read again, since a row may meet one check twice. */
DSC_INLINE void scatter(const view *v, size_t first, size_t end, value later[PARTS])
{
    const value_row *kept = v->scratch + 2 * (end - first);
    for (size_t edge = end; edge-- > first;) {
        const dsc_origin origin = v->variable_of_edge[edge];
        value total[PARTS];
        read_total(v, origin, total);
        kept -= 2;
        FOR_EACH_PART(part)
        {
            const value fresh = message_of(times(get(&kept[1], part), later[part]));
            later[part] = times(later[part], get(&kept[0], part));
            total[part] = with_new_message(total[part], get(&v->messages[edge], part), fresh);
            put(&v->messages[edge], part, fresh);
        }
        write_total(v, origin, total);
    }
}

/* Adds what was heard of a check's own sum, in a doped accumulator. */
DSC_INLINE value with_doping(value mean, const dsc_row *lr, size_t check, size_t part)
{
    return lr ? mean_of_both(message_of(mean), message_of_lr(lr[check].lane + part * VALUE_WIDTH))
              : mean;
}

static double sweep(const dsc_propagation *state, bool backwards)
{
    const view v = view_of(state);
    const uint32_t *first_edge = state->chain.first_edge;
    const dsc_row *doped_lr = state->chain.doped_lr;
    const size_t checks = state->chain.checks;
    const bool outgrows_cache = state->chain.variables * sizeof(ring) > CACHE_BYTES;
    const bool is_heavy = state->chain.is_heavy;
    tally met = {0};
    for (size_t step = 0; step < checks; step++) {
        const size_t check = backwards ? checks - 1 - step : step;
        const size_t first = first_edge[check];
        const size_t end = first_edge[check + 1];
        cut *before = &v.cuts[check];
        cut *after = before + 1;
        value product[PARTS];
        value ends[PARTS];
        if (outgrows_cache)
            prefetch_totals(&v, first, end, backwards ? -PREFETCH_EDGES : PREFETCH_EDGES,
                            first_edge[checks]);
        gather(&v, first, end, product);
        FOR_EACH_PART(part)
        {
            const value left =
                mean_of_both(get(&before->channel, part), get(&before->from_before, part));
            const value right =
                mean_of_both(get(&after->channel, part), get(&after->from_after, part));
            const value own = with_doping(product[part], doped_lr, check, part);
            put(&after->from_before, part, message_of(times(left, own)));
            put(&before->from_after, part, message_of(times(right, own)));
            ends[part] = with_doping(times(left, right), doped_lr, check, part);
            met += tally_of(times(ends[part], product[part]));
            if (is_heavy)
                ends[part] = times(ends[part], SUREST_IF_HEAVY);
        }
        scatter(&v, first, end, ends);
    }
    return sum_of_tally(met);
}

static void posterior_means(const dsc_propagation *state, dsc_row *means)
{
    const view v = view_of(state);
    for (uint32_t variable = 0; variable < state->chain.variables; variable++) {
        value total[PARTS];
        read_total(&v, (dsc_origin){variable, 0}, total);
        FOR_EACH_PART(part)
        store_posterior(means[variable].lane + part * VALUE_WIDTH, total[part]);
    }
}

#endif
