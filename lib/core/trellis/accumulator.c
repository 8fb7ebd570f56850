/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "trellis/accumulator.h"

const dsc_machine *dsc_accumulator(bool doped)
{
    static const dsc_machine machines[2] = {
        {2,
         2,
         2,
         true,
         {{{.next = 0, .output = 0}, {.next = 1, .output = 1}},
          {{.next = 1, .output = 1}, {.next = 0, .output = 0}}}},
        {2,
         2,
         4,
         true,
         {{{.next = 0, .output = 0}, {.next = 1, .output = 3}},
          {{.next = 1, .output = 1}, {.next = 0, .output = 2}}}},
    };
    return &machines[doped];
}

void dsc_accumulate(uint8_t *bits, size_t rows, unsigned period)
{
    uint8_t sum = 0;
    for (size_t lane = 0; lane < DSC_LANES; lane++) {
        for (size_t row = 0; row < rows; row++) {
            sum ^= bits[row * DSC_LANES + lane];
            if (dsc_sends_sum(lane * rows + row, period))
                bits[row * DSC_LANES + lane] = sum;
        }
    }
}

void dsc_doped_prior(const dsc_row *likelihoods, size_t rows, unsigned period, dsc_row *prior)
{
    /* Output 2 * input + sum, first as if all steps were alike. */
    for (size_t i = 0; i < 4 * rows; i++)
        prior[i] = likelihoods[i / 4 * 2 + (period == 1 ? i % 2 : i / 2 % 2)];
    for (size_t lane = 0; period > 1 && lane < DSC_LANES; lane++) {
        for (size_t row = period - 1 - lane * rows % period; row < rows; row += period) {
            prior[4 * row + 1].lane[lane] = likelihoods[2 * row + 1].lane[lane];
            prior[4 * row + 2].lane[lane] = likelihoods[2 * row].lane[lane];
        }
    }
}
