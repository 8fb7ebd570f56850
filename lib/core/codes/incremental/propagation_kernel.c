#include "base/vector_math.h"
#include "codes/incremental/propagation.h"

#include <string.h>

#define PARTS (DSC_LANES / DSC_WIDTH)
#define SUREST_MEAN (1 - 0x1p-20F)
#define SUREST_HEARING 1e6F
#define SUREST_TOTAL 1e30F

// NOLINTNEXTLINE(bugprone-macro-parentheses): `part` is a name
#define FOR_EACH_PART(part) _Pragma("GCC unroll 4") for (size_t part = 0; part < PARTS; part++)

DSC_INLINE dsc_vec get(const dsc_row *row, size_t part)
{
    return dsc_load(row->lane + part * DSC_WIDTH);
}

DSC_INLINE void put(dsc_row *row, size_t part, dsc_vec value)
{
    dsc_store(row->lane + part * DSC_WIDTH, value);
}

DSC_INLINE dsc_vec bounded(dsc_vec odds, float surest)
{
    return dsc_min(dsc_max(odds, dsc_splat(1 / surest)), dsc_splat(surest));
}

/* A total that overflows or vanishes stays so. One that was clamped would forget how sure it was,
 * and could change sides when its many messages each weakened a little. */
DSC_INLINE dsc_vec usable(dsc_vec total)
{
    return dsc_min(total, dsc_splat(SUREST_TOTAL));
}

DSC_INLINE dsc_vec mean_of(dsc_vec odds)
{
    return (odds - 1) / (odds + 1);
}

DSC_INLINE dsc_vec both_means(dsc_vec a, dsc_vec b)
{
    return SUREST_MEAN * (a + b) / (1 + a * b);
}

DSC_INLINE void read_total(const dsc_propagation *state, dsc_origin origin, dsc_vec odds[PARTS])
{
    const float *lanes = (const float *)&state->totals[origin.row] +
                         (origin.turn - state->turns[origin.row]) % DSC_LANES;
    FOR_EACH_PART(part)
    odds[part] = dsc_load(lanes + part * DSC_WIDTH);
}

DSC_INLINE void write_total(const dsc_propagation *state, dsc_origin origin,
                            const dsc_vec odds[PARTS])
{
    dsc_row *twice = state->totals[origin.row].twice;
    FOR_EACH_PART(part)
    {
        put(&twice[0], part, odds[part]);
        put(&twice[1], part, odds[part]);
    }
    state->turns[origin.row] = (uint8_t)origin.turn;
}

static void hear_bit(const dsc_row *likelihoods, unsigned points, unsigned bit, dsc_row *odds)
{
    FOR_EACH_PART(part)
    {
        dsc_vec zero = {0};
        dsc_vec one = {0};
        for (unsigned i = 0; i < points / 2; i++) {
            const unsigned label = i + (i >> bit << bit);
            zero += get(&likelihoods[label], part);
            one += get(&likelihoods[label | 1U << bit], part);
        }
        put(odds, part, bounded(get(odds, part) * zero / one, SUREST_HEARING));
    }
}

static double entropy(const dsc_row *odds)
{
    dsc_vec sum = {0};
    FOR_EACH_PART(part)
    {
        const dsc_vec value = get(odds, part);
        sum += dsc_log(1 + value) - dsc_log(value) * value / (1 + value);
    }
    return dsc_sum_lanes(sum) / DSC_LN2;
}

static void start_checks(dsc_propagation *state)
{
    const dsc_soft_buffer *heard = &state->heard;
    state->checks = 0;
    FOR_EACH_PART(part)
    put(&state->cuts[0].channel, part, dsc_splat(SUREST_MEAN));
    for (uint32_t edge = 0; edge < heard->graph->edges; edge++) {
        const uint32_t row = heard->graph->cut_row[edge];
        if (row == DSC_NEVER_SENT || !heard->is_heard[row])
            continue;
        state->first_edge[++state->checks] = edge + 1;
        dsc_cut *cut = &state->cuts[state->checks];
        cut->from_before = cut->from_after = (dsc_row){{0}};
        FOR_EACH_PART(part)
        put(&cut->channel, part, SUREST_MEAN * mean_of(get(&heard->odds[row], part)));
    }
    memset(state->messages, 0, state->first_edge[state->checks] * sizeof(dsc_row));
}

static void start(dsc_propagation *state)
{
    const dsc_soft_buffer *heard = &state->heard;
    start_checks(state);
    for (uint32_t variable = 0; variable < heard->graph->variables; variable++) {
        const uint32_t row = heard->graph->systematic_row[variable];
        const bool is_heard = row != DSC_NEVER_SENT && heard->is_heard[row];
        dsc_vec odds[PARTS];
        FOR_EACH_PART(part)
        {
            odds[part] = is_heard ? get(&heard->odds[row], part) : dsc_splat(1);
            put(&state->priors[variable], part, dsc_splat(1));
        }
        write_total(state, (dsc_origin){variable, 0}, odds);
    }
}

static void set_priors(const dsc_propagation *state, const dsc_row *side, float correlation)
{
    for (uint32_t variable = 0; variable < state->heard.graph->variables; variable++) {
        dsc_vec odds[PARTS];
        read_total(state, (dsc_origin){variable, 0}, odds);
        FOR_EACH_PART(part)
        {
            const dsc_vec mean = dsc_clamp(correlation * get(&side[variable], part), SUREST_MEAN);
            const dsc_vec prior = (1 - mean) / (1 + mean);
            odds[part] *= prior / get(&state->priors[variable], part);
            put(&state->priors[variable], part, prior);
        }
        write_total(state, (dsc_origin){variable, 0}, odds);
    }
}

/* Keeps each edge's mean and the product of those before it, and gives the product of all. */
DSC_INLINE void gather(const dsc_propagation *state, size_t first, size_t end,
                       dsc_vec product[PARTS])
{
    FOR_EACH_PART(part)
    product[part] = dsc_splat(1);
    dsc_row *kept = state->scratch;
    for (size_t edge = first; edge < end; edge++, kept += 2) {
        dsc_vec odds[PARTS];
        read_total(state, state->heard.graph->variable_of_edge[edge], odds);
        FOR_EACH_PART(part)
        {
            const dsc_vec own = get(&state->messages[edge], part);
            const dsc_vec zero = usable(odds[part]) * (1 - own);
            const dsc_vec mean = (zero - (1 + own)) / (zero + (1 + own));
            put(&kept[0], part, mean);
            put(&kept[1], part, product[part]);
            product[part] *= mean;
        }
    }
}

/* The totals are read again, since a row may meet one check twice. */
DSC_INLINE void scatter(const dsc_propagation *state, size_t first, size_t end,
                        dsc_vec later[PARTS])
{
    const dsc_row *kept = state->scratch + 2 * (end - first);
    for (size_t edge = end; edge-- > first;) {
        const dsc_origin origin = state->heard.graph->variable_of_edge[edge];
        dsc_vec odds[PARTS];
        read_total(state, origin, odds);
        kept -= 2;
        FOR_EACH_PART(part)
        {
            const dsc_vec old = get(&state->messages[edge], part);
            const dsc_vec fresh = get(&kept[1], part) * later[part];
            later[part] *= get(&kept[0], part);
            put(&state->messages[edge], part, fresh);
            odds[part] *= (1 - old) * (1 + fresh) / ((1 + old) * (1 - fresh));
        }
        write_total(state, origin, odds);
    }
}

static double sweep(const dsc_propagation *given, bool backwards)
{
    /* Copies, which the stores below cannot alias. */
    const dsc_incremental_graph graph = *given->heard.graph;
    dsc_propagation state = *given;
    state.heard.graph = &graph;

    dsc_vec met = {0};
    for (size_t step = 0; step < state.checks; step++) {
        const size_t check = backwards ? state.checks - 1 - step : step;
        dsc_cut *before = &state.cuts[check];
        dsc_cut *after = before + 1;
        dsc_vec product[PARTS];
        dsc_vec ends[PARTS];
        gather(&state, state.first_edge[check], state.first_edge[check + 1], product);
        FOR_EACH_PART(part)
        {
            const dsc_vec left =
                both_means(get(&before->channel, part), get(&before->from_before, part));
            const dsc_vec right =
                both_means(get(&after->channel, part), get(&after->from_after, part));
            put(&after->from_before, part, left * product[part]);
            put(&before->from_after, part, right * product[part]);
            ends[part] = left * right;
            met += ends[part] * product[part];
        }
        scatter(&state, state.first_edge[check], state.first_edge[check + 1], ends);
    }
    return dsc_sum_lanes(met);
}

static void posterior_means(const dsc_propagation *state, dsc_row *means)
{
    for (uint32_t variable = 0; variable < state->heard.graph->variables; variable++) {
        dsc_vec odds[PARTS];
        read_total(state, (dsc_origin){variable, 0}, odds);
        FOR_EACH_PART(part)
        put(&means[variable], part, -mean_of(usable(odds[part])));
    }
}

const dsc_propagation_kernels DSC_KERNEL(dsc_propagation) = {hear_bit,   entropy, start,
                                                             set_priors, sweep,   posterior_means};
