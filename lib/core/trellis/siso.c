/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "trellis/siso.h"

void dsc_siso_allocate(dsc_siso *siso, dsc_extrinsics wanted, dsc_pool *pool)
{
    const dsc_machine *machine = siso->machine;
    siso->input_extrinsic = DSC_TAKE(pool, dsc_row, siso->rows * machine->inputs);
    if (wanted == DSC_BOTH_EXTRINSICS)
        siso->output_extrinsic = DSC_TAKE(pool, dsc_row, siso->rows * machine->outputs);
    siso->alpha_edge = DSC_TAKE(pool, dsc_row, machine->states);
    siso->beta_edge = DSC_TAKE(pool, dsc_row, machine->states);
    siso->trail = DSC_TAKE(pool, dsc_row, siso->rows * machine->states);
}

static void pass_edges_on(const dsc_siso *siso)
{
    dsc_pass_edges_on(siso->machine->states, siso->machine->known_start, siso->alpha_edge,
                      siso->beta_edge, siso->beta_edge);
}

void dsc_siso_reset(const dsc_siso *siso)
{
    dsc_fill_with_ones(siso->input_extrinsic, siso->rows * siso->machine->inputs);
    if (siso->output_extrinsic)
        dsc_fill_with_ones(siso->output_extrinsic, siso->rows * siso->machine->outputs);
    dsc_fill_with_ones(siso->alpha_edge, siso->machine->states);
    dsc_fill_with_ones(siso->beta_edge, siso->machine->states);
    pass_edges_on(siso);
}

double dsc_siso_decode(const dsc_siso *siso, const dsc_siso_kernels *kernels)
{
    double marked = 0;
    for (size_t sweeps = dsc_sweeps_to_settle(siso->rows); sweeps > 0; sweeps--) {
        marked = kernels->sweep(siso);
        pass_edges_on(siso);
    }
    return marked;
}

void dsc_machine_run(const dsc_machine *machine, const uint8_t *inputs, const dsc_origin *order,
                     size_t rows, uint8_t *outputs)
{
    unsigned state = 0;
    for (size_t lane = 0; lane < DSC_LANES; lane++) {
        for (size_t row = 0; row < rows; row++) {
            const dsc_origin origin = order ? order[row] : (dsc_origin){(uint32_t)row, 0};
            const uint8_t input = inputs[origin.row * DSC_LANES + (lane + origin.turn) % DSC_LANES];
            outputs[row * DSC_LANES + lane] = machine->from[state][input].output;
            state = machine->from[state][input].next;
        }
    }
}
