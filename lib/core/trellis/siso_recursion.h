/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The recursions of siso.h, for the two files that compile them: with a machine as a constant, or
 * as a table. The including file defines DSC_UNROLL. */
#ifndef DSC_TRELLIS_SISO_RECURSION_H
#define DSC_TRELLIS_SISO_RECURSION_H

#include "base/vector.h"
#include "trellis/siso.h"

/* The least share of an extrinsic, so that no stage ever rules a symbol out for good. */
#define LEAST_SHARE 1e-8F

#define PREFETCH_ROWS 8
#define PARTS (DSC_LANES / DSC_WIDTH)

/* The machines that the schemes usually have, by what a branch leads to and puts out. */
typedef enum {
    FROM_TABLE,
    SUM,           /* of the state and the input, for both: an accumulator */
    INPUT_AND_SUM, /* the doped accumulator, whose upper state bit may keep the input */
    INPUT,         /* for both: a Markov source */
    STRONG_TCM     /* the generators 7, 2, 4 */
} wiring;

typedef struct {
    dsc_vec input[DSC_MAX_ALPHABET], output[DSC_MAX_ALPHABET];
    dsc_vec memory;
} step_priors;

DSC_INLINE void load_beliefs(dsc_beliefs beliefs, size_t row, unsigned lane, unsigned count,
                             dsc_vec *values)
{
    if (beliefs.order) {
        const dsc_origin origin = beliefs.order[row];
        DSC_UNROLL
        for (unsigned i = 0; i < count; i++)
            values[i] = dsc_load_turned(&beliefs.values[(size_t)origin.row * count + i],
                                        origin.turn + lane);
    } else {
        DSC_UNROLL
        for (unsigned i = 0; i < count; i++)
            values[i] = dsc_load(beliefs.values[row * count + i].lane + lane);
    }
}

/* A machine. As a constant, it lets the loops unroll and the states stay in registers. */
typedef struct {
    wiring wiring;
    unsigned states, inputs, outputs;
    bool biased;
} shape;

DSC_INLINE dsc_transition branch_of(const dsc_machine *machine, shape size, unsigned state,
                                    unsigned input)
{
    dsc_transition branch = machine->from[state][input];
    const unsigned sum = (state + input) & (size.inputs - 1);
    if (size.wiring == SUM || size.wiring == INPUT) {
        branch.next = branch.output = (uint8_t)(size.wiring == SUM ? sum : input);
    } else if (size.wiring == INPUT_AND_SUM) {
        branch.output = (uint8_t)(2 * input + sum);
        branch.next = branch.output % size.states;
    } else if (size.wiring == STRONG_TCM) {
        const dsc_branch to = dsc_branch_leaving(&(dsc_checks){2, 2, {07, 02, 04}}, state, input);
        branch.next = to.state;
        branch.output = (uint8_t)(2 * input + to.parity);
    }
    return branch;
}

/* Then the output's prior can wait until the branches into a state have been added up. */
DSC_INLINE bool puts_out_its_state(shape size)
{
    return size.wiring == SUM || size.wiring == INPUT;
}

DSC_INLINE void load_priors(const dsc_siso *siso, shape size, size_t row, unsigned lane,
                            step_priors *priors)
{
    load_beliefs(siso->input_prior, row, lane, size.inputs, priors->input);
    load_beliefs(siso->output_prior, row, lane, size.outputs, priors->output);
    priors->memory = siso->memory ? dsc_load(siso->memory[row].lane + lane) : dsc_splat(0);
}

DSC_INLINE dsc_vec sum_of(const dsc_vec *values, unsigned count)
{
    dsc_vec sum = dsc_splat(1e-36F);
    DSC_UNROLL
    for (unsigned i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

DSC_INLINE void clear(dsc_vec *values, unsigned count)
{
    DSC_UNROLL
    for (unsigned i = 0; i < count; i += 2) /* in pairs, or the compiler calls memset() */
        values[i] = values[i + 1] = dsc_splat(-0.0F);
}

DSC_INLINE void multiply(dsc_vec *values, const dsc_vec *factors, unsigned count)
{
    DSC_UNROLL
    for (unsigned i = 0; i < count; i++)
        values[i] *= factors[i];
}

DSC_INLINE void rescale(const dsc_vec *values, unsigned count, dsc_vec *scaled)
{
    const dsc_vec scale = dsc_rough_reciprocal(sum_of(values, count));
    DSC_UNROLL
    for (unsigned i = 0; i < count; i++)
        scaled[i] = values[i] * scale;
}

DSC_INLINE void store_shares(const dsc_vec *values, unsigned count, dsc_row *rows, unsigned lane)
{
    const dsc_vec scale = dsc_rough_reciprocal(sum_of(values, count));
    DSC_UNROLL
    for (unsigned i = 0; i < count; i++)
        dsc_store(rows[i].lane + lane, dsc_max(values[i] * scale, dsc_splat(LEAST_SHARE)));
}

DSC_INLINE dsc_vec with_bias(dsc_vec value, shape size, const step_priors *priors,
                             dsc_transition branch)
{
    return size.biased ? value * (1 + priors->memory * branch.bias) : value;
}

DSC_INLINE void step_forward(const dsc_siso *siso, shape size, size_t row, unsigned lane,
                             dsc_vec *alpha)
{
    step_priors priors;
    load_priors(siso, size, row, lane, &priors);
    dsc_vec sums[DSC_MAX_STATES];
    clear(sums, size.states);
    DSC_UNROLL
    for (unsigned state = 0; state < size.states; state++) {
        dsc_store(siso->trail[row * size.states + state].lane + lane, alpha[state]);
        DSC_UNROLL
        for (unsigned input = 0; input < size.inputs; input++) {
            const dsc_transition branch = branch_of(siso->machine, size, state, input);
            const dsc_vec gamma = puts_out_its_state(size)
                                      ? priors.input[input]
                                      : priors.input[input] * priors.output[branch.output];
            sums[branch.next] += alpha[state] * with_bias(gamma, size, &priors, branch);
        }
    }
    if (puts_out_its_state(size))
        multiply(sums, priors.output, size.states);
    rescale(sums, size.states, alpha);
}

DSC_INLINE void store_output_extrinsic(const dsc_siso *siso, shape size, size_t row, unsigned lane,
                                       const step_priors *priors, const dsc_vec *alpha,
                                       const dsc_vec *beta)
{
    dsc_vec of_output[DSC_MAX_ALPHABET];
    clear(of_output, size.outputs);
    DSC_UNROLL
    for (unsigned state = 0; state < size.states; state++) {
        DSC_UNROLL
        for (unsigned input = 0; input < size.inputs; input++) {
            const dsc_transition branch = branch_of(siso->machine, size, state, input);
            const dsc_vec prior = with_bias(priors->input[input], size, priors, branch);
            of_output[branch.output] +=
                alpha[state] * (puts_out_its_state(size) ? prior : prior * beta[branch.next]);
        }
    }
    if (puts_out_its_state(size))
        multiply(of_output, beta, size.states);
    store_shares(of_output, size.outputs, siso->output_extrinsic + row * size.outputs, lane);
}

/* Returns the probability that the step took a marked branch. */
DSC_INLINE dsc_vec step_backward(const dsc_siso *siso, shape size, size_t row, unsigned lane,
                                 dsc_vec *beta)
{
    step_priors priors;
    load_priors(siso, size, row, lane, &priors);
    dsc_vec alpha[DSC_MAX_STATES];
    load_beliefs((dsc_beliefs){siso->trail, NULL}, row, lane, size.states, alpha);
    if (siso->output_extrinsic)
        store_output_extrinsic(siso, size, row, lane, &priors, alpha, beta);

    dsc_vec earlier[DSC_MAX_STATES];
    dsc_vec of_input[DSC_MAX_ALPHABET];
    clear(of_input, size.inputs);
    dsc_vec marked = {0};
    dsc_vec total = dsc_splat(1e-36F);
    DSC_UNROLL
    for (unsigned state = 0; state < size.states; state++) {
        dsc_vec sum = dsc_splat(-0.0F);
        DSC_UNROLL
        for (unsigned input = 0; input < size.inputs; input++) {
            const dsc_transition branch = branch_of(siso->machine, size, state, input);
            const dsc_vec after =
                with_bias(beta[branch.next] * priors.output[branch.output], size, &priors, branch);
            of_input[input] += alpha[state] * after;
            sum += after * priors.input[input];
            if (size.biased && branch.marked)
                marked += alpha[state] * after * priors.input[input];
        }
        earlier[state] = sum;
        total += alpha[state] * sum;
    }
    rescale(earlier, size.states, beta);
    store_shares(of_input, size.inputs, siso->input_extrinsic + row * size.inputs, lane);
    return size.biased ? priors.memory * marked / total : marked;
}

/* Through an interleaver, the CPU cannot foresee a row. */
DSC_INLINE void prefetch(dsc_beliefs beliefs, size_t row, size_t rows, unsigned count)
{
    for (unsigned i = 0; beliefs.order && row < rows && i < count; i++)
        __builtin_prefetch(&beliefs.values[(size_t)beliefs.order[row].row * count + i]);
}

DSC_INLINE void prefetch_priors(const dsc_siso *siso, shape size, size_t row)
{
    prefetch(siso->input_prior, row, siso->rows, size.inputs);
    prefetch(siso->output_prior, row, siso->rows, size.outputs);
}

/* The parts of a row take turns at each step, so that a small machine's recursions overlap. */
DSC_INLINE double sweep_as(const dsc_siso *given, shape size)
{
    const dsc_siso siso = *given; /* a copy, which the stores cannot alias */
    dsc_vec states[PARTS][DSC_MAX_STATES];
    for (unsigned part = 0; part < PARTS; part++)
        load_beliefs((dsc_beliefs){siso.alpha_edge, NULL}, 0, part * DSC_WIDTH, size.states,
                     states[part]);
    for (size_t row = 0; row < siso.rows; row++) {
        prefetch_priors(&siso, size, row + PREFETCH_ROWS);
        DSC_UNROLL
        for (unsigned part = 0; part < PARTS; part++)
            step_forward(&siso, size, row, part * DSC_WIDTH, states[part]);
    }

    for (unsigned part = 0; part < PARTS; part++) {
        store_shares(states[part], size.states, siso.alpha_edge, part * DSC_WIDTH);
        load_beliefs((dsc_beliefs){siso.beta_edge, NULL}, 0, part * DSC_WIDTH, size.states,
                     states[part]);
    }
    dsc_vec marked = {0};
    for (size_t row = siso.rows; row-- > 0;) {
        prefetch_priors(&siso, size, row - PREFETCH_ROWS);
        DSC_UNROLL
        for (unsigned part = 0; part < PARTS; part++)
            marked += step_backward(&siso, size, row, part * DSC_WIDTH, states[part]);
    }
    for (unsigned part = 0; part < PARTS; part++)
        store_shares(states[part], size.states, siso.beta_edge, part * DSC_WIDTH);
    return dsc_sum_lanes(marked);
}

double DSC_KERNEL(dsc_sweep_any_machine)(const dsc_siso *siso);

#endif
