/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/dsttcm/nested_pattern.h"

#include "base/random.h"

/* 2^32 over the golden ratio. */
#define GOLDEN UINT64_C(2654435769)
/* The sequence is shuffled in runs of this many rows. Otherwise each encoder would always get the
 * same bits of a label, the strong or the weak. */
#define RUN 12

void dsc_pattern_allocate(dsc_nested_pattern *pattern, size_t rows, dsc_pool *pool)
{
    pattern->rows = rows;
    uint32_t *places = dsc_pool_reserve(pool, (DSC_KINDS_OF_ROW + 1) * rows, sizeof *places);
    pattern->row_of_turn = places;
    for (size_t kind = 0; places && kind < DSC_KINDS_OF_ROW; kind++)
        pattern->place[kind] = places + (kind + 1) * rows;
}

/* Point i lies at i over the golden ratio, on a circle. By the three-gap theorem, its neighbour
 * among `rows` points is a fixed step away, so they can be ranked without sorting. */
static void list_golden_order(size_t rows, uint32_t *row_of_turn)
{
    size_t first = 1;
    size_t last = 1;
    for (size_t i = 2; i < rows; i++) {
        first = (uint32_t)(i * GOLDEN) < (uint32_t)(first * GOLDEN) ? i : first;
        last = (uint32_t)(i * GOLDEN) > (uint32_t)(last * GOLDEN) ? i : last;
    }
    /* From the last row back, since the trellis is not terminated and needs that one most. */
    for (size_t rank = 0, point = 0; rank < rows; rank++) {
        row_of_turn[point] = (uint32_t)(rows - 1 - rank);
        point = point + first < rows ? point + first
                : point >= last      ? point - last
                                     : point + first - last;
    }
}

static dsc_row_kind next_kind(const size_t *taken, size_t rows, unsigned systematic_tenths)
{
    const size_t parity = taken[DSC_FIRST_PARITY] + taken[DSC_SECOND_PARITY];
    const size_t systematic = taken[DSC_SYSTEMATIC];
    const bool is_due = 10 * (systematic + 1) <= systematic_tenths * (parity + systematic + 1);
    if (systematic < rows && (is_due || parity == 2 * rows))
        return DSC_SYSTEMATIC;
    return parity % 2 ? DSC_SECOND_PARITY : DSC_FIRST_PARITY;
}

void dsc_pattern_build(dsc_nested_pattern *pattern, unsigned systematic_tenths)
{
    const size_t rows = pattern->rows;
    const size_t length = DSC_KINDS_OF_ROW * rows;
    list_golden_order(rows, pattern->row_of_turn);
    dsc_trellis_encoder_init(&pattern->encoder, &pattern->trellis, rows);
    dsc_rng rng = dsc_rng_make(rows, DSC_FOR_CUTS);
    size_t taken[DSC_KINDS_OF_ROW] = {0};
    for (size_t start = 0; start < length; start += RUN) {
        uint32_t order[RUN];
        const size_t count = length - start < RUN ? length - start : RUN;
        dsc_rng_permutation(&rng, count, order);
        for (size_t i = 0; i < count; i++) {
            const dsc_row_kind kind = next_kind(taken, rows, systematic_tenths);
            /* Systematic bits start half way round, so that they do not all meet a parity bit. */
            const size_t row = pattern->row_of_turn[taken[kind]++];
            pattern->place[kind][kind == DSC_SYSTEMATIC ? (row + rows / 2) % rows : row] =
                (uint32_t)start + order[i];
        }
    }
    pattern->is_built = true;
}
