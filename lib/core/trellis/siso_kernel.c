/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The soft-in, soft-out decoder, unrolled for the usual machines. */
#define DSC_UNROLL DSC_UNROLL_FULLY
#include "trellis/siso_recursion.h"

static bool has_shape(const dsc_siso *siso, shape size)
{
    const dsc_machine *machine = siso->machine;
    bool is_same = machine->states == size.states && machine->inputs == size.inputs &&
                   machine->outputs == size.outputs && (siso->memory != NULL) == size.biased;
    for (unsigned i = 0; is_same && i < size.states * size.inputs; i++) {
        const dsc_transition given = machine->from[i / size.inputs][i % size.inputs];
        const dsc_transition branch = branch_of(machine, size, i / size.inputs, i % size.inputs);
        is_same = given.next == branch.next && given.output == branch.output;
    }
    return is_same;
}

#define SWEEP_IF(...)                                                                              \
    if (has_shape(siso, (shape){__VA_ARGS__}))                                                     \
    return sweep_as(siso, (shape){__VA_ARGS__})

static double sweep(const dsc_siso *siso)
{
    SWEEP_IF(SUM, 2, 2, 2, false);
    SWEEP_IF(SUM, 4, 4, 4, false);
    SWEEP_IF(SUM, 8, 8, 8, false);
    SWEEP_IF(INPUT_AND_SUM, 2, 2, 4, false);
    SWEEP_IF(INPUT_AND_SUM, 4, 2, 4, false);
    SWEEP_IF(INPUT_AND_SUM, 4, 2, 4, true);
    SWEEP_IF(INPUT, 2, 2, 2, true);
    SWEEP_IF(INPUT, 4, 4, 4, true);
    SWEEP_IF(STRONG_TCM, 4, 4, 8, false);
    return DSC_KERNEL(dsc_sweep_any_machine)(siso);
}

DSC_INLINE void find_bit_means(dsc_beliefs a, dsc_beliefs b, size_t rows, unsigned bits,
                               dsc_row *means)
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

static void bit_means(dsc_beliefs a, dsc_beliefs b, size_t rows, unsigned bits, dsc_row *means)
{
    if (bits == 1) /* as constants, so that the loops unroll */
        find_bit_means(a, b, rows, 1, means);
    else if (bits == 2)
        find_bit_means(a, b, rows, 2, means);
    else
        find_bit_means(a, b, rows, bits, means);
}

const dsc_siso_kernels DSC_KERNEL(dsc_siso) = {sweep, bit_means};
