/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The binary accumulator, with doping: only every `period`-th bit that is sent is the running sum,
 * and the others are the input itself. A period of 0 sends only inputs. */
#ifndef DSC_TRELLIS_ACCUMULATOR_H
#define DSC_TRELLIS_ACCUMULATOR_H

#include "trellis/siso.h"

/* Its output is the running sum. Doped, the output is 2 * input + sum. */
const dsc_machine *dsc_accumulator(bool doped);

/* Whether that step of the frame sends the running sum. */
static inline bool dsc_sends_sum(size_t step, unsigned period)
{
    return period > 0 && (step + 1) % period == 0;
}

/* In place, on bits laid out as for dsc_machine_run(). */
void dsc_accumulate(uint8_t *bits, size_t rows, unsigned period);

/* From the likelihoods of the bits that were sent, as [rows][2], to the doped machine's prior. */
void dsc_doped_prior(const dsc_row *likelihoods, size_t rows, unsigned period, dsc_row *prior);

#endif
