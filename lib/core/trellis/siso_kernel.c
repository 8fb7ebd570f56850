#include "base/vector.h"
#include "trellis/siso.h"

/* The least share of an extrinsic, so that no stage ever rules a symbol out for good. */
#define LEAST_SHARE 1e-8F

typedef struct {
    dsc_vec input[DSC_MAX_ALPHABET], output[DSC_MAX_ALPHABET];
    dsc_vec memory;
} step_priors;

DSC_INLINE void load_beliefs(dsc_beliefs beliefs, size_t row, unsigned lane, unsigned count,
                             dsc_vec *values)
{
    if (beliefs.order) {
        const dsc_origin origin = beliefs.order[row];
        for (unsigned i = 0; i < count; i++)
            values[i] = dsc_load_turned(&beliefs.values[(size_t)origin.row * count + i],
                                        origin.turn + lane);
    } else {
        for (unsigned i = 0; i < count; i++)
            values[i] = dsc_load(beliefs.values[row * count + i].lane + lane);
    }
}

/* The sizes of a machine, as constants where it is small enough for loops to cost the most. */
typedef struct {
    unsigned states, inputs, outputs;
    bool biased;
} shape;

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
    for (unsigned i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

DSC_INLINE void clear(dsc_vec *values, unsigned count)
{
    for (unsigned i = 0; i < count; i += 2) /* in pairs, or the compiler calls memset() */
        values[i] = values[i + 1] = dsc_splat(-0.0F);
}

DSC_INLINE void rescale(const dsc_vec *values, unsigned count, dsc_vec *scaled)
{
    const dsc_vec scale = dsc_rough_reciprocal(sum_of(values, count));
    for (unsigned i = 0; i < count; i++)
        scaled[i] = values[i] * scale;
}

DSC_INLINE void store_shares(const dsc_vec *values, unsigned count, dsc_row *rows, unsigned lane)
{
    const dsc_vec scale = dsc_rough_reciprocal(sum_of(values, count));
    for (unsigned i = 0; i < count; i++)
        dsc_store(rows[i].lane + lane, dsc_max(values[i] * scale, dsc_splat(LEAST_SHARE)));
}

DSC_INLINE void step_forward(const dsc_machine *machine, shape size, const step_priors *priors,
                             const dsc_vec *alpha, dsc_vec *next_alpha)
{
    dsc_vec sums[DSC_MAX_STATES];
    clear(sums, size.states);
    for (unsigned state = 0; state < size.states; state++) {
        for (unsigned input = 0; input < size.inputs; input++) {
            const dsc_transition branch = machine->from[state][input];
            const dsc_vec before =
                size.biased ? alpha[state] * (1 + priors->memory * branch.bias) : alpha[state];
            sums[branch.next] += before * priors->input[input] * priors->output[branch.output];
        }
    }
    rescale(sums, size.states, next_alpha);
}

/* Returns the probability that the step took a marked branch. */
DSC_INLINE dsc_vec step_backward(const dsc_siso *siso, shape size, size_t row, unsigned lane,
                                 const dsc_vec *alpha, dsc_vec *beta)
{
    const dsc_machine *machine = siso->machine;
    step_priors priors;
    load_priors(siso, size, row, lane, &priors);
    dsc_vec earlier[DSC_MAX_STATES];
    dsc_vec of_input[DSC_MAX_ALPHABET];
    dsc_vec of_output[DSC_MAX_ALPHABET];
    clear(of_input, size.inputs);
    clear(of_output, size.outputs);
    dsc_vec marked = {0};
    dsc_vec total = dsc_splat(1e-36F);
    for (unsigned state = 0; state < size.states; state++) {
        dsc_vec sum = {0};
        for (unsigned input = 0; input < size.inputs; input++) {
            const dsc_transition branch = machine->from[state][input];
            const dsc_vec after = size.biased
                                      ? beta[branch.next] * (1 + priors.memory * branch.bias)
                                      : beta[branch.next];
            const dsc_vec with_input = after * priors.input[input];
            const dsc_vec whole = with_input * priors.output[branch.output];
            of_input[input] += alpha[state] * after * priors.output[branch.output];
            of_output[branch.output] += alpha[state] * with_input;
            sum += whole;
            if (size.biased && branch.marked)
                marked += alpha[state] * whole;
        }
        earlier[state] = sum;
        total += alpha[state] * sum;
    }
    rescale(earlier, size.states, beta);
    store_shares(of_input, size.inputs, siso->input_extrinsic + row * size.inputs, lane);
    store_shares(of_output, size.outputs, siso->output_extrinsic + row * size.outputs, lane);
    return size.biased ? priors.memory * marked / total : marked;
}

DSC_INLINE dsc_vec sweep_lanes(const dsc_siso *siso, shape size, unsigned lane)
{
    const unsigned states = size.states;
    dsc_vec *alphas = (dsc_vec *)siso->trail;
    dsc_vec edge[DSC_MAX_STATES];
    load_beliefs((dsc_beliefs){siso->alpha_edge, NULL}, 0, lane, states, alphas);
    for (size_t row = 0; row < siso->rows; row++) {
        step_priors priors;
        load_priors(siso, size, row, lane, &priors);
        step_forward(siso->machine, size, &priors, alphas + row * states,
                     row + 1 < siso->rows ? alphas + (row + 1) * states : edge);
    }
    store_shares(edge, states, siso->alpha_edge, lane);

    dsc_vec marked = {0};
    load_beliefs((dsc_beliefs){siso->beta_edge, NULL}, 0, lane, states, edge);
    for (size_t row = siso->rows; row-- > 0;)
        marked += step_backward(siso, size, row, lane, alphas + row * states, edge);
    store_shares(edge, states, siso->beta_edge, lane);
    return marked;
}

DSC_INLINE bool has_shape(shape size, unsigned states, unsigned outputs, bool biased)
{
    return size.inputs == 2 && size.states == states && size.outputs == outputs &&
           size.biased == biased;
}

static dsc_vec sweep_any(const dsc_siso *siso, unsigned lane)
{
    const dsc_machine *machine = siso->machine;
    shape size = {machine->states, machine->inputs, machine->outputs, siso->memory != NULL};
    if (has_shape(size, 2, 2, false))
        return sweep_lanes(siso, (shape){2, 2, 2, false}, lane);
    if (has_shape(size, 2, 4, false))
        return sweep_lanes(siso, (shape){2, 2, 4, false}, lane);
    if (has_shape(size, 4, 4, true))
        return sweep_lanes(siso, (shape){4, 2, 4, true}, lane);
    return size.biased
               ? sweep_lanes(siso, (shape){size.states, size.inputs, size.outputs, true}, lane)
               : sweep_lanes(siso, (shape){size.states, size.inputs, size.outputs, false}, lane);
}

static double sweep(const dsc_siso *siso)
{
    double marked = 0;
    for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH)
        marked += dsc_sum_lanes(sweep_any(siso, lane));
    return marked;
}

static void bit_means(dsc_beliefs a, dsc_beliefs b, size_t rows, unsigned bits, dsc_row *means)
{
    const unsigned count = 1U << bits;
    for (size_t row = 0; row < rows; row++) {
        for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
            dsc_vec posterior[DSC_MAX_ALPHABET];
            dsc_vec other[DSC_MAX_ALPHABET];
            load_beliefs(a, row, lane, count, posterior);
            load_beliefs(b, row, lane, count, other);
            for (unsigned i = 0; i < count; i++)
                posterior[i] *= other[i];
            const dsc_vec scale = 1 / sum_of(posterior, count);
            for (unsigned bit = 0; bit < bits; bit++) {
                dsc_vec balance = {0};
                for (unsigned i = 0; i < count; i++)
                    balance += i >> bit & 1 ? posterior[i] : -posterior[i];
                dsc_store(means[row * bits + bit].lane + lane, balance * scale);
            }
        }
    }
}

const dsc_siso_kernels DSC_KERNEL(dsc_siso) = {sweep, bit_means};
