/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lane l of row r is step l * rows + r of the trellis. So if row r comes from step P, then step
 * r + l * rows comes from step P + l * rows, modulo the frame: placing one window places all 16.
 *
 * Two wrong symbols close together make a low-weight codeword of one encoder. Rows are placed at
 * random, but so that no two steps are close in both orders. */
#include "trellis/interleaver.h"

#include "base/random.h"

#include <stdlib.h>

#define MAX_SPREAD 128
#define WEAK_STEPS 4
#define TRIES_PER_SPREAD 256

typedef struct {
    long rows;
    long steps;
    long spread;
    long *source_step; /* of the rows placed so far */
} placement;

/* The short way round the frame, for steps less than two frames apart. */
static long distance(const placement *placed, long step, long other_step)
{
    const long gap = labs(step - other_step);
    const long other_way = labs(placed->steps - gap);
    return gap < other_way ? gap : other_way;
}

static bool keeps_spread(const placement *placed, long row, long step)
{
    for (long apart = 1; apart < placed->spread; apart++) {
        const long needed = placed->spread - apart;
        const long before = row - apart;
        const long in_next_window = row + apart - placed->rows;
        if (before >= 0 && distance(placed, step, placed->source_step[before]) < needed)
            return false;
        if (in_next_window >= 0 && in_next_window < row &&
            distance(placed, step, placed->source_step[in_next_window] + placed->rows) < needed)
            return false;
    }
    return true;
}

/* Takes one of the rows that `unused` lists from index `row` on, at every second index. The
 * spread gives way when no choice can be found, as happens for the last few rows. */
static dsc_origin choose_origin(placement placed, long row, uint32_t *unused, dsc_rng *rng)
{
    for (unsigned tries = 1;; tries++) {
        const long pick = row + 2L * dsc_rng_below(rng, (size_t)(placed.rows - row + 1) / 2);
        const dsc_origin origin = {unused[pick], dsc_rng_below(rng, DSC_LANES)};
        const long step = origin.turn * placed.rows + origin.row;
        if (keeps_spread(&placed, row, step)) {
            unused[pick] = unused[row];
            return origin;
        }
        if (tries % TRIES_PER_SPREAD == 0)
            placed.spread--;
    }
}

static void place_rows(dsc_origin *forward, placement placed, uint32_t *unused)
{
    dsc_rng rng = dsc_rng_make((uint64_t)placed.rows, DSC_FOR_INTERLEAVER);
    for (uint32_t row = 0; row < placed.rows; row++)
        unused[row] = row ^ 1;

    /* The trellises are not terminated, so their last steps are weak. With the two starts side by
     * side, the spread, which wraps round the frame, keeps the two ends apart. In a very short
     * window the start is itself among the last steps, and so must go to the middle. */
    const dsc_origin first = {.row = 1, .turn = placed.rows > WEAK_STEPS ? 0 : DSC_LANES / 2};
    for (long row = 0; row < placed.rows; row++) {
        forward[row] = row == 0 ? first : choose_origin(placed, row, unused, &rng);
        placed.source_step[row] = forward[row].turn * placed.rows + forward[row].row;
    }
}

dsc_status dsc_interleaver_init(dsc_interleaver *interleaver, size_t rows, dsc_pool *pool)
{
    placement placed = {.rows = (long)rows, .steps = (long)rows * DSC_LANES};
    placed.source_step = DSC_TAKE(pool, long, rows);
    uint32_t *unused = DSC_TAKE(pool, uint32_t, rows);
    interleaver->forward = DSC_TAKE(pool, dsc_origin, rows);
    interleaver->inverse = DSC_TAKE(pool, dsc_origin, rows);
    if (pool->exhausted)
        return dsc_pool_status(pool);

    while (placed.spread < MAX_SPREAD && placed.spread * placed.spread < placed.steps)
        placed.spread++;
    place_rows(interleaver->forward, placed, unused);

    for (uint32_t row = 0; row < rows; row++) {
        const dsc_origin origin = interleaver->forward[row];
        interleaver->inverse[origin.row] = (dsc_origin){row, dsc_opposite_turn(origin.turn)};
    }
    return DSC_OK;
}
