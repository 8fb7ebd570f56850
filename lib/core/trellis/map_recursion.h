/* The MAP recursions, for the two files that compile them: with the trellis as a constant, so that
 * the loops unroll and the states stay in registers, or with the trellis as a table.
 *
 * The including file defines DSC_UNROLL, GIVES_SOFT_SYMBOLS, leaving() and entering(). */
#ifndef DSC_TRELLIS_MAP_RECURSION_H
#define DSC_TRELLIS_MAP_RECURSION_H

#include "base/vector.h"
#include "trellis/map.h"

#define PREFETCH_ROWS 16

/* The windows that one vector holds. */
typedef struct {
    dsc_map map;
    const dsc_checks *checks;
    unsigned states, inputs;
    unsigned lane;     /* the first of them */
    size_t first, end; /* the rows in hand */
} windows;

/* What is known of one step before the trellis has its say. */
typedef struct {
    dsc_vec likelihood[DSC_MAX_INPUTS][2]; /* by data and parity */
    dsc_vec gamma[DSC_MAX_INPUTS][2];      /* the same, times the prior */
} step_metrics;

DSC_INLINE windows windows_at(const dsc_map *map, const dsc_checks *checks, unsigned lane)
{
    return (windows){*map, checks,   1U << checks->memory, 1U << checks->data_bits, lane,
                     0,    map->rows};
}

DSC_INLINE void load_all(const windows *w, const dsc_row *rows, unsigned count, dsc_vec *values)
{
    DSC_UNROLL
    for (unsigned i = 0; i < count; i++)
        values[i] = dsc_load(rows[i].lane + w->lane);
}

DSC_INLINE void store_all(const windows *w, dsc_row *rows, unsigned count, const dsc_vec *values)
{
    DSC_UNROLL
    for (unsigned i = 0; i < count; i++)
        dsc_store(rows[i].lane + w->lane, values[i]);
}

/* The factor that brings an even number of values to a sum near 1. Finite if they all vanished. */
DSC_INLINE dsc_vec normaliser(const dsc_vec *values, unsigned count)
{
    dsc_vec evens = values[0] + 1e-36F;
    dsc_vec odds = values[1];
    DSC_UNROLL
    for (unsigned i = 2; i < count; i += 2) {
        evens += values[i];
        odds += values[i + 1];
    }
    return dsc_rough_reciprocal(evens + odds);
}

DSC_INLINE void load_prior(const windows *w, size_t row, dsc_vec *prior)
{
    const unsigned bits = w->checks->data_bits;
    prior[0] = dsc_splat(1);
    DSC_UNROLL
    for (unsigned bit = 0; bit < bits; bit++) {
        const dsc_vec side = dsc_load(w->map.side[row * bits + bit].lane + w->lane);
        const dsc_vec mean = dsc_clamp(side * w->map.correlation, DSC_SUREST_MEAN);
        DSC_UNROLL
        for (unsigned lower = 0; lower < 1U << bit; lower++) {
            prior[lower + (1U << bit)] = prior[lower] * (1 + mean);
            prior[lower] *= 1 - mean;
        }
    }
    const dsc_origin origin = w->map.incoming_order[row];
    const dsc_row *incoming = w->map.incoming + (size_t)origin.row * w->inputs;
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++)
        prior[data] *= dsc_load_turned(&incoming[data], origin.turn + w->lane);
}

/* What the forward pass leaves for the backward pass at one row: the alphas, then the prior. */
DSC_INLINE dsc_vec *trail_at(const windows *w, size_t row)
{
    return (dsc_vec *)w->map.trail + (row - w->first) * (w->states + w->inputs);
}

/* At an unseen binary step the prior is taken as odds: half of the multiplies are then by 1. */
DSC_INLINE bool as_odds(const windows *w, bool seen)
{
    return w->inputs == 2 && !seen;
}

/* The gammas of a seen step also rescale `states`, which is cheaper than scaling every state. */
DSC_INLINE void find_metrics(const windows *w, size_t row, bool seen, const dsc_vec *prior,
                             const dsc_vec *states, step_metrics *metrics)
{
    const dsc_vec one = dsc_splat(1);
    const dsc_vec scale = seen ? normaliser(states, w->states) : one;
    const dsc_row *points = w->map.likelihoods + row / 2 * w->map.points;
    DSC_UNROLL
    for (unsigned label = 0; label < 2 * w->inputs; label++) {
        const unsigned data = label / 2;
        const dsc_vec weight = as_odds(w, seen) && data == 0 ? one : prior[data] * scale;
        const dsc_vec likelihood =
            seen ? dsc_load(points[w->map.point_of_label[label]].lane + w->lane) : one;
        metrics->likelihood[data][label % 2] = likelihood;
        metrics->gamma[data][label % 2] = likelihood * weight;
    }
}

/* Adding to minus zero changes nothing, so the compiler drops the first addition of a sum. */
#define EMPTY_SUM dsc_splat(-0.0F)

DSC_INLINE void step_forward(const windows *w, size_t row, bool seen, const dsc_vec *alpha,
                             dsc_vec *next_alpha)
{
    dsc_vec prior[DSC_MAX_INPUTS];
    load_prior(w, row, prior);
    if (as_odds(w, seen))
        prior[1] /= prior[0];
    step_metrics metrics;
    find_metrics(w, row, seen, prior, alpha, &metrics);

    dsc_vec *trail = trail_at(w, row);
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++)
        trail[state] = alpha[state];
    DSC_UNROLL
    for (unsigned data = as_odds(w, seen); data < w->inputs; data++)
        trail[w->states + data] = prior[data];

    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++) {
        dsc_vec sum = EMPTY_SUM;
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++) {
            const dsc_branch from = entering(w->map.trellis, w->checks, state, data);
            sum += alpha[from.state] * metrics.gamma[data][from.parity];
        }
        next_alpha[state] = sum;
    }
}

DSC_INLINE void store_extrinsic(const windows *w, size_t row, const step_metrics *metrics,
                                const dsc_vec *beta)
{
    const dsc_vec *alpha = trail_at(w, row);
    dsc_vec extrinsic[DSC_MAX_INPUTS];
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++) {
        dsc_vec by_parity[2] = {EMPTY_SUM, EMPTY_SUM};
        /* A branch's parity is its state's lowest bit, plus a part that the data fixes. */
        DSC_UNROLL
        for (unsigned state = 0; state < w->states; state += 2) {
            const dsc_branch even = leaving(w->map.trellis, w->checks, state, data);
            const dsc_branch odd = leaving(w->map.trellis, w->checks, state + 1, data);
            by_parity[0] += alpha[state] * beta[even.state];
            by_parity[1] += alpha[state + 1] * beta[odd.state];
        }
        const unsigned flip = leaving(w->map.trellis, w->checks, 0, data).parity;
        extrinsic[data] = by_parity[0] * metrics->likelihood[data][flip] +
                          by_parity[1] * metrics->likelihood[data][!flip];
    }
    const dsc_vec scale = normaliser(extrinsic, w->inputs);
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++)
        extrinsic[data] = dsc_max(extrinsic[data] * scale, dsc_splat(DSC_LEAST_EXTRINSIC));
    store_all(w, w->map.extrinsic + row * w->inputs, w->inputs, extrinsic);
}

DSC_INLINE void store_soft_symbol(const windows *w, size_t row, const step_metrics *metrics,
                                  const dsc_vec *beta)
{
    const dsc_vec *alpha = trail_at(w, row);
    dsc_vec total = dsc_splat(1e-36F);
    dsc_vec moments[3] = {{0}};
    for (unsigned data = 0; data < w->inputs; data++) {
        dsc_vec by_parity[2] = {{0}};
        for (unsigned state = 0; state < w->states; state++) {
            const dsc_branch to = leaving(w->map.trellis, w->checks, state, data);
            by_parity[to.parity] += alpha[state] * beta[to.state];
        }
        for (unsigned parity = 0; parity < 2; parity++) {
            const dsc_complex x = w->map.constellation[w->map.point_of_label[2 * data + parity]];
            const dsc_vec weight = by_parity[parity] * metrics->gamma[data][parity];
            total += weight;
            moments[0] += weight * x.re;
            moments[1] += weight * x.im;
            moments[2] += weight * (x.re * x.re + x.im * x.im);
        }
    }
    for (unsigned i = 0; i < 3; i++)
        dsc_store(w->map.soft_symbols[row / 2 * 3 + i].lane + w->lane, moments[i] / total);
}

DSC_INLINE void step_backward(const windows *w, size_t row, bool seen, const dsc_vec *beta,
                              dsc_vec *earlier_beta)
{
    step_metrics metrics;
    find_metrics(w, row, seen, trail_at(w, row) + w->states, beta, &metrics);
    store_extrinsic(w, row, &metrics, beta);
    if (GIVES_SOFT_SYMBOLS && seen && w->map.soft_symbols)
        store_soft_symbol(w, row, &metrics, beta);
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++) {
        dsc_vec sum = EMPTY_SUM;
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++) {
            const dsc_branch to = leaving(w->map.trellis, w->checks, state, data);
            sum += beta[to.state] * metrics.gamma[data][to.parity];
        }
        earlier_beta[state] = sum;
    }
}

DSC_INLINE void store_edge(const windows *w, dsc_row *edge, const dsc_vec *states)
{
    const dsc_vec scale = normaliser(states, w->states);
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++)
        dsc_store(edge[state].lane + w->lane, states[state] * scale);
}

/* The interleaver jumps about, which the CPU cannot foresee. */
DSC_INLINE void prefetch_incoming(const windows *w, size_t row)
{
    if (row < w->map.rows) {
        const dsc_row *ahead = w->map.incoming + (size_t)w->map.incoming_order[row].row * w->inputs;
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++)
            __builtin_prefetch(&ahead[data]);
    }
}

DSC_INLINE void sweep_stretch(const windows *w, dsc_row *beta_at_start)
{
    dsc_vec at_even[DSC_MAX_STATES];
    dsc_vec at_odd[DSC_MAX_STATES];

    load_all(w, w->map.alpha_edge, w->states, at_even);
    for (size_t row = w->first; row < w->end; row += 2) {
        prefetch_incoming(w, row + PREFETCH_ROWS);
        prefetch_incoming(w, row + PREFETCH_ROWS + 1);
        step_forward(w, row, true, at_even, at_odd);
        step_forward(w, row + 1, false, at_odd, at_even);
    }
    store_edge(w, w->map.alpha_edge, at_even);

    load_all(w, beta_at_start + w->states, w->states, at_even);
    for (size_t row = w->end; row > w->first; row -= 2) {
        step_backward(w, row - 1, false, at_even, at_odd);
        step_backward(w, row - 2, true, at_odd, at_even);
    }
    store_edge(w, beta_at_start, at_even);
}

DSC_INLINE void sweep_windows(const dsc_map *map, const dsc_checks *checks)
{
    for (size_t first = 0; first < map->rows; first += DSC_STRETCH_ROWS) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            windows w = windows_at(map, checks, lane);
            w.first = first;
            if (w.end > first + DSC_STRETCH_ROWS)
                w.end = first + DSC_STRETCH_ROWS;
            sweep_stretch(&w, map->beta_edges + first / DSC_STRETCH_ROWS * w.states);
        }
    }
}

DSC_INLINE void store_bit_means(const windows *w, size_t row, dsc_row *means)
{
    dsc_vec posterior[DSC_MAX_INPUTS];
    load_prior(w, row, posterior);
    dsc_vec total = EMPTY_SUM;
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++) {
        posterior[data] *= dsc_load(w->map.extrinsic[row * w->inputs + data].lane + w->lane);
        total += posterior[data];
    }
    const dsc_vec scale = 1 / total;
    DSC_UNROLL
    for (unsigned bit = 0; bit < w->checks->data_bits; bit++) {
        dsc_vec balance = EMPTY_SUM;
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++)
            balance += data >> bit & 1 ? posterior[data] : -posterior[data];
        dsc_store(means[bit].lane + w->lane, balance * scale);
    }
}

DSC_INLINE void find_bit_means(const dsc_map *map, const dsc_checks *checks, dsc_row *means)
{
    for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
        const windows w = windows_at(map, checks, lane);
        for (size_t row = 0; row < w.map.rows; row++)
            store_bit_means(&w, row, means + row * checks->data_bits);
    }
}

#endif
