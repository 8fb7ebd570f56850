/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "trellis/window_edges.h"

#include <string.h>

/* A trellis forgets its start within about this many steps. */
#define SETTLING_STEPS 64

void dsc_fill_with_ones(dsc_row *rows, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (unsigned lane = 0; lane < DSC_LANES; lane++)
            rows[i].lane[lane] = 1;
}

void dsc_swap_rows(dsc_row *some, dsc_row *others, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const dsc_row kept = some[i];
        some[i] = others[i];
        others[i] = kept;
    }
}

void dsc_pass_edges_on(size_t states, bool known_start, dsc_row *alphas, const dsc_row *first_betas,
                       dsc_row *last_betas)
{
    const size_t all_but_one = (DSC_LANES - 1) * sizeof(float);
    for (size_t state = 0; state < states; state++) {
        memmove(alphas[state].lane + 1, alphas[state].lane, all_but_one);
        memmove(last_betas[state].lane, first_betas[state].lane + 1, all_but_one);
        alphas[state].lane[0] = state == 0 || !known_start ? 1 : 0;
        last_betas[state].lane[DSC_LANES - 1] = 1;
    }
}

size_t dsc_sweeps_to_settle(size_t rows)
{
    const size_t sweeps = dsc_divide_up(SETTLING_STEPS, rows);
    return sweeps < DSC_LANES ? sweeps : DSC_LANES;
}
