/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The soft-in, soft-out decoder for any machine. */
#define DSC_UNROLL
#include "trellis/siso_recursion.h"

double DSC_KERNEL(dsc_sweep_any_machine)(const dsc_siso *siso)
{
    const dsc_machine *machine = siso->machine;
    const unsigned states = machine->states;
    return siso->memory
               ? sweep_as(siso,
                          (shape){FROM_TABLE, states, machine->inputs, machine->outputs, true})
               : sweep_as(siso,
                          (shape){FROM_TABLE, states, machine->inputs, machine->outputs, false});
}
