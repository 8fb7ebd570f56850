/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Next-iteration initialisation: each window's recursions start from what its neighbours found in
 * the previous sweep. */
#ifndef DSC_TRELLIS_WINDOW_EDGES_H
#define DSC_TRELLIS_WINDOW_EDGES_H

#include "base/row.h"

#include <stdbool.h>

void dsc_fill_with_ones(dsc_row *rows, size_t count);
void dsc_swap_rows(dsc_row *some, dsc_row *others, size_t count);

/* Moves the alphas at each window's end to the start of the next, and the betas at its start to
 * the end of the one before. The frame starts in state 0 if `known_start`, and may end in any. */
void dsc_pass_edges_on(size_t states, bool known_start, dsc_row *alphas, const dsc_row *first_betas,
                       dsc_row *last_betas);

/* Short windows are swept again, until their edges reflect enough of the frame. */
size_t dsc_sweeps_to_settle(size_t rows);

#endif
