/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The BCJR recursions, for the files that compile them: exactly or in fixed point, and with the
 * trellis as a table or as a constant, so that the loops unroll and the states stay in registers.
 *
 * The including file defines DSC_UNROLL, leaving() and entering(), and includes an arithmetic:
 * sum_product.h or max_log.h. With the first it may define GIVES_SOFT_SYMBOLS. */
#ifndef DSC_TRELLIS_MAP_RECURSION_H
#define DSC_TRELLIS_MAP_RECURSION_H

#include "trellis/window_edges.h"

#define PREFETCH_ROWS 16
#define HALVES_IN_A_VECTOR (METRIC_WIDTH > DSC_LANES ? 2 : 1)

/* The windows that one vector holds. */
typedef struct {
    dsc_map map;
    const dsc_checks *checks;
    unsigned states, inputs;
    unsigned lane;     /* the first of them */
    size_t first, end; /* the rows in hand */
    /* If it also holds the second half, the rows and the edges of that are so much further on. */
    size_t half, alpha_apart, beta_apart;
    dsc_row *alpha_edge, *beta_edge; /* at the start of the rows in hand */
    bool sees_odd_rows;              /* the map's, but a constant in an unrolled kernel */
} windows;

/* The branch metrics of one step: its prior and the channel's likelihoods. */
typedef struct {
    metric likelihood[DSC_MAX_INPUTS][2]; /* by data and parity */
    metric gamma[DSC_MAX_INPUTS][2];      /* the same, times the prior */
} step_metrics;

DSC_INLINE windows windows_at(const dsc_map *map, const dsc_checks *checks, unsigned lane)
{
    return (windows){.map = *map,
                     .checks = checks,
                     .states = 1U << checks->memory,
                     .inputs = 1U << checks->data_bits,
                     .lane = lane};
}

DSC_INLINE size_t at_most(size_t value, size_t most)
{
    return value < most ? value : most;
}

DSC_INLINE ptrdiff_t lanes_in(size_t rows)
{
    return (ptrdiff_t)(rows * DSC_LANES);
}

/* Adds term number `index` of a sum, which has no value before the first. */
DSC_INLINE void add_term(metric *sum, unsigned index, metric term)
{
    *sum = index == 0 ? term : plus(*sum, term);
}

DSC_INLINE void *extrinsic_at(const windows *w, size_t row, unsigned data)
{
    return ((metric_row *)w->map.extrinsic)[row * w->inputs + data].lane + w->lane;
}

DSC_INLINE const metric_row *incoming_at(const windows *w, size_t row)
{
    return (const metric_row *)w->map.incoming + (size_t)w->map.incoming_order[row].row * w->inputs;
}

DSC_INLINE void load_prior(const windows *w, size_t row, metric *prior)
{
    const unsigned bits = w->checks->data_bits;
    prior[0] = CERTAIN;
    DSC_UNROLL
    for (unsigned bit = 0; bit < bits; bit++) {
        metric of_bit[2];
        load_side(&w->map, row * bits + bit, w->lane, lanes_in(w->half * bits), of_bit);
        DSC_UNROLL
        for (unsigned lower = 0; lower < 1U << bit; lower++) {
            prior[lower + (1U << bit)] = times(prior[lower], of_bit[1]);
            prior[lower] = times(prior[lower], of_bit[0]);
        }
    }
    const metric_row *incoming = incoming_at(w, row);
    const ptrdiff_t apart = (incoming_at(w, row + w->half) - incoming) * DSC_LANES;
    const unsigned firsts[2] = {w->map.incoming_order[row].turn + w->lane,
                                w->map.incoming_order[row + w->half].turn};
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++)
        prior[data] = times(prior[data], load_turned_metric(&incoming[data], apart, firsts));
}

/* What the forward pass leaves for the backward pass at one row: the alphas, then the prior. */
DSC_INLINE metric *trail_at(const windows *w, size_t row)
{
    return (metric *)w->map.trail + (row - w->first) * (w->states + w->inputs);
}

/* At an unseen binary step the prior is taken as a likelihood ratio: half of the multiplies are
 * then by 1. */
DSC_INLINE bool as_lr(const windows *w, bool seen)
{
    return w->inputs == 2 && !seen;
}

/* The gammas of a seen step also rescale `states`, which is cheaper than scaling every state. */
DSC_INLINE void find_metrics(const windows *w, size_t row, bool seen, const metric *prior,
                             const metric *states, step_metrics *metrics)
{
    const metric scale = seen ? state_normaliser(states, w->states) : CERTAIN;
    const metric_row *points =
        likelihoods_of(&w->map) + (w->sees_odd_rows ? row : row / 2) * w->map.points;
    const ptrdiff_t apart = lanes_in((w->sees_odd_rows ? w->half : w->half / 2) * w->map.points);
    DSC_UNROLL
    for (unsigned label = 0; label < 2 * w->inputs; label++) {
        const unsigned data = label / 2;
        const metric weight = as_lr(w, seen) && data == 0 ? CERTAIN : times(prior[data], scale);
        const metric likelihood =
            seen ? load_metric(points[w->map.point_of_label[label]].lane + w->lane, apart)
                 : CERTAIN;
        metrics->likelihood[data][label % 2] = likelihood;
        metrics->gamma[data][label % 2] = times(likelihood, weight);
    }
}

DSC_INLINE void step_forward(const windows *w, size_t row, bool seen, const metric *alpha,
                             metric *next_alpha)
{
    metric prior[DSC_MAX_INPUTS];
    load_prior(w, row, prior);
    if (as_lr(w, seen))
        prior[1] = over(prior[1], prior[0]);
    step_metrics metrics;
    find_metrics(w, row, seen, prior, alpha, &metrics);

    metric *trail = trail_at(w, row);
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++)
        trail[state] = alpha[state];
    DSC_UNROLL
    for (unsigned data = as_lr(w, seen); data < w->inputs; data++)
        trail[w->states + data] = prior[data];

    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++) {
        metric sum = CERTAIN;
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++) {
            const dsc_branch from = entering(w->map.trellis, w->checks, state, data);
            add_term(&sum, data, times(alpha[from.state], metrics.gamma[data][from.parity]));
        }
        next_alpha[state] = sum;
    }
}

DSC_INLINE void store_extrinsic(const windows *w, size_t row, const step_metrics *metrics,
                                const metric *beta)
{
    const metric *alpha = trail_at(w, row);
    metric extrinsic[DSC_MAX_INPUTS];
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++) {
        metric by_parity[2] = {CERTAIN, CERTAIN};
        /* A branch's parity is its state's lowest bit, plus a part that the data fixes. */
        DSC_UNROLL
        for (unsigned state = 0; state < w->states; state += 2) {
            const dsc_branch even = leaving(w->map.trellis, w->checks, state, data);
            const dsc_branch odd = leaving(w->map.trellis, w->checks, state + 1, data);
            add_term(&by_parity[0], state, times(alpha[state], beta[even.state]));
            add_term(&by_parity[1], state, times(alpha[state + 1], beta[odd.state]));
        }
        const unsigned flip = leaving(w->map.trellis, w->checks, 0, data).parity;
        const metric *likelihood = metrics->likelihood[data];
        extrinsic[data] =
            plus(times(by_parity[0], likelihood[flip]), times(by_parity[1], likelihood[!flip]));
    }
    const metric scale = normaliser(extrinsic, w->inputs);
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++)
        store_metric(extrinsic_at(w, row, data), lanes_in(w->half * w->inputs),
                     handed_on(times(extrinsic[data], scale)));
}

#ifdef GIVES_SOFT_SYMBOLS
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
#endif

DSC_INLINE void step_backward(const windows *w, size_t row, bool seen, const metric *beta,
                              metric *earlier_beta)
{
    step_metrics metrics;
    find_metrics(w, row, seen, trail_at(w, row) + w->states, beta, &metrics);
    store_extrinsic(w, row, &metrics, beta);
#ifdef GIVES_SOFT_SYMBOLS
    if (seen && w->map.soft_symbols)
        store_soft_symbol(w, row, &metrics, beta);
#endif
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++) {
        metric sum = CERTAIN;
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++) {
            const dsc_branch to = leaving(w->map.trellis, w->checks, state, data);
            add_term(&sum, data, times(beta[to.state], metrics.gamma[data][to.parity]));
        }
        earlier_beta[state] = sum;
    }
}

/* Edges are probabilities in either arithmetic. */
DSC_INLINE void load_edge(const windows *w, const dsc_row *edge, size_t apart, metric *states)
{
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++)
        states[state] = load_probability(edge[state].lane + w->lane, lanes_in(apart));
}

DSC_INLINE void store_edge(const windows *w, dsc_row *edge, size_t apart, const metric *states)
{
    const metric scale = normaliser(states, w->states);
    DSC_UNROLL
    for (unsigned state = 0; state < w->states; state++)
        store_probability(edge[state].lane + w->lane, lanes_in(apart), times(states[state], scale));
}

/* The interleaver jumps about, which the CPU cannot foresee. */
DSC_INLINE void prefetch_incoming(const windows *w, size_t row)
{
    if (row < w->map.rows) {
        DSC_UNROLL
        for (size_t at = 0; at < w->inputs * sizeof(metric_row); at += sizeof(dsc_row))
            __builtin_prefetch((const char *)incoming_at(w, row) + at);
    }
}

DSC_INLINE void sweep_stretch(const windows *w)
{
    metric at_even[DSC_MAX_STATES];
    metric at_odd[DSC_MAX_STATES];

    load_edge(w, w->alpha_edge, w->alpha_apart, at_even);
    for (size_t row = w->first; row < w->end; row += 2) {
        for (size_t next = row + PREFETCH_ROWS; next < row + PREFETCH_ROWS + 2; next++) {
            prefetch_incoming(w, next);
            if (HALVES_IN_A_VECTOR == 2)
                prefetch_incoming(w, next + w->half);
        }
        step_forward(w, row, true, at_even, at_odd);
        step_forward(w, row + 1, w->sees_odd_rows, at_odd, at_even);
    }
    store_edge(w, w->alpha_edge, w->alpha_apart, at_even);

    load_edge(w, w->beta_edge + w->states, w->beta_apart, at_even);
    for (size_t row = w->end; row > w->first; row -= 2) {
        step_backward(w, row - 1, w->sees_odd_rows, at_even, at_odd);
        step_backward(w, row - 2, true, at_odd, at_even);
    }
    store_edge(w, w->beta_edge, w->beta_apart, at_even);
}

/* Stretches of the two halves come in turns, or together, and then those of the rest. The halves'
 * alphas change places between the two, so that the second's go on into the rest. */
DSC_INLINE void sweep_windows(const dsc_map *map, const dsc_checks *checks, bool sees_odd_rows)
{
    const size_t of_a_half = dsc_divide_up(map->half, DSC_HALF_STRETCH_ROWS);
    const size_t stretches =
        2 * of_a_half + dsc_divide_up(map->rows - 2 * map->half, DSC_STRETCH_ROWS);
    for (size_t step = 0; step < stretches; step++) {
        windows w = windows_at(map, checks, 0);
        w.sees_odd_rows = sees_odd_rows;
        w.alpha_edge = map->alpha_edge;
        if (step < 2 * of_a_half) {
            const size_t which = step % 2;
            w.first = which * map->half + step / 2 * DSC_HALF_STRETCH_ROWS;
            w.end = at_most(w.first + DSC_HALF_STRETCH_ROWS, (which + 1) * map->half);
            w.alpha_edge += which * w.states;
            w.beta_edge = map->beta_edges + (which * of_a_half + step / 2) * w.states;
        } else {
            w.first = 2 * map->half + (step - 2 * of_a_half) * DSC_STRETCH_ROWS;
            w.end = at_most(w.first + DSC_STRETCH_ROWS, map->rows);
            w.beta_edge = map->beta_edges + step * w.states;
        }
        if (HALVES_IN_A_VECTOR == 2 && step < 2 * of_a_half) {
            w.half = map->half;
            w.alpha_apart = w.states;
            w.beta_apart = of_a_half * w.states;
            step++;
        }
        for (; w.lane < DSC_LANES; w.lane += METRIC_WIDTH)
            sweep_stretch(&w);
        if (step + 1 == 2 * of_a_half)
            dsc_swap_rows(map->alpha_edge, map->alpha_edge + w.states, w.states);
    }
}

DSC_INLINE void store_bit_means(const windows *w, size_t row, dsc_row *means)
{
    metric posterior[DSC_MAX_INPUTS];
    load_prior(w, row, posterior);
    DSC_UNROLL
    for (unsigned data = 0; data < w->inputs; data++)
        posterior[data] = times(posterior[data], load_metric(extrinsic_at(w, row, data),
                                                             lanes_in(w->half * w->inputs)));
    DSC_UNROLL
    for (unsigned bit = 0; bit < w->checks->data_bits; bit++) {
        metric of_bit[2] = {CERTAIN, CERTAIN};
        DSC_UNROLL
        for (unsigned data = 0; data < w->inputs; data++)
            add_term(&of_bit[data >> bit & 1], data & ~(1U << bit), posterior[data]);
        metric side[2];
        const ptrdiff_t apart = lanes_in(w->half * w->checks->data_bits);
        load_side(&w->map, row * w->checks->data_bits + bit, w->lane, apart, side);
        store_mean(means[bit].lane + w->lane, apart, of_bit, side);
    }
}

DSC_INLINE void find_bit_means(const dsc_map *map, const dsc_checks *checks, dsc_row *means)
{
    for (unsigned lane = 0; lane < DSC_LANES; lane += METRIC_WIDTH) {
        windows w = windows_at(map, checks, lane);
        w.half = HALVES_IN_A_VECTOR == 2 ? map->rows / 2 : 0;
        for (size_t row = 0; row < w.map.rows - w.half; row++)
            store_bit_means(&w, row, means + row * checks->data_bits);
    }
}

#endif
