/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/motion.h"

#include "base/vector.h"

#include <string.h>

#define TAPS 6
#define TAPS_BEFORE 2
#define FAR_SHIFTS (2 * DSC_REACH_ACROSS)

/* The Lanczos filter of three lobes, for each subpixel. */
static const float lanczos[DSC_SUBPIXELS][TAPS] = {
    {0, 0, 1.0000F, 0, 0, 0},
    {0.0205F, -0.0850F, 0.9726F, 0.1207F, -0.0306F, 0.0018F},
    {0.0301F, -0.1333F, 0.8928F, 0.2710F, -0.0680F, 0.0074F},
    {0.0305F, -0.1480F, 0.7680F, 0.4398F, -0.1060F, 0.0157F},
    {0.0245F, -0.1359F, 0.6114F, 0.6114F, -0.1359F, 0.0245F},
    {0.0157F, -0.1060F, 0.4398F, 0.7680F, -0.1480F, 0.0305F},
    {0.0074F, -0.0680F, 0.2710F, 0.8928F, -0.1333F, 0.0301F},
    {0.0018F, -0.0306F, 0.1207F, 0.9726F, -0.0850F, 0.0205F},
};

/* Part of a row. Where that passes the edge, it is a copy in `spare`, with the edge repeated. */
DSC_INLINE const float *run_of(dsc_raster raster, long x, long y, long count, float *spare)
{
    const float *row = raster.at + dsc_within(y, 0, raster.height - 1) * raster.width;
    if (x >= 0 && x + count <= raster.width)
        return row + x;
    for (long i = 0; i < count; i++)
        spare[i] = row[dsc_within(x + i, 0, raster.width - 1)];
    return spare;
}

DSC_INLINE int phase_of(int32_t subpixels)
{
    return subpixels & (DSC_SUBPIXELS - 1);
}

DSC_INLINE long whole_of(int32_t subpixels)
{
    return (subpixels - phase_of(subpixels)) / DSC_SUBPIXELS;
}

DSC_INLINE dsc_vec between(const float *at, float share)
{
    return dsc_load(at) + share * (dsc_load(at + 1) - dsc_load(at));
}

/* Bilinear interpolation is good enough to choose by. */
static float mismatch(const dsc_template *wanted, dsc_raster side, dsc_shift shift)
{
    const float across = (float)phase_of(shift.x) / DSC_SUBPIXELS;
    const float down = (float)phase_of(shift.y) / DSC_SUBPIXELS;
    const long left = wanted->left + whole_of(shift.x);
    float spare[2][DSC_WIDEST_TEMPLATE + 1];
    dsc_vec sum = {0};
    for (long row = 0; row < wanted->rows; row++) {
        const long y = wanted->row_numbers[row] + whole_of(shift.y);
        const float *upper = run_of(side, left, y, wanted->width + 1, spare[0]);
        const float *lower = run_of(side, left, y + 1, wanted->width + 1, spare[1]);
        for (long x = 0, at = row * wanted->width; x < wanted->width; x += DSC_WIDTH) {
            const dsc_vec above = between(upper + x, across);
            const dsc_vec moved = above + down * (between(lower + x, across) - above);
            sum += dsc_load(wanted->weights + at + x) *
                   dsc_abs(moved - dsc_load(wanted->values + at + x));
        }
    }
    float total = 0;
    for (int lane = 0; lane < DSC_WIDTH; lane++)
        total += sum[lane];
    return total;
}

/* For every shift along the rows at once, with one shift `down`. */
DSC_INLINE void sum_far(const dsc_template *wanted, dsc_raster side, long down, float *sums)
{
    float spare[DSC_WIDEST_TEMPLATE + FAR_SHIFTS];
    memset(sums, 0, FAR_SHIFTS * sizeof *sums);
    for (long row = 0; row < wanted->rows; row++) {
        const float *run =
            run_of(side, wanted->left - DSC_REACH_ACROSS, wanted->row_numbers[row] + down,
                   wanted->width + FAR_SHIFTS, spare);
        for (long x = 0, at = row * wanted->width; x < wanted->width; x++) {
            if (wanted->weights[at + x] == 0)
                continue;
            const float value = wanted->values[at + x];
            for (long i = 0; i < FAR_SHIFTS; i += DSC_WIDTH)
                dsc_store(sums + i, dsc_load(sums + i) + dsc_abs(dsc_load(run + x + i) - value));
        }
    }
}

static float search_far(const dsc_template *wanted, dsc_raster side, dsc_shift *best)
{
    const long reach = side.height > 1 ? DSC_REACH_DOWN : 0;
    float least = INFINITY;
    for (long down = -reach; down <= reach; down++) {
        float sums[FAR_SHIFTS];
        sum_far(wanted, side, down, sums);
        for (long i = 0; i < FAR_SHIFTS; i++) {
            if (sums[i] < least) {
                least = sums[i];
                *best = (dsc_shift){(int32_t)(i - DSC_REACH_ACROSS) * DSC_SUBPIXELS,
                                    (int32_t)down * DSC_SUBPIXELS};
            }
        }
    }
    return least;
}

/* A row of a block, whatever the CPU's vector width. */
typedef float block_row __attribute__((vector_size(4 * DSC_BLOCK), aligned(4)));

DSC_INLINE void filter(const float *from, long spacing, int phase, block_row *to)
{
    block_row sum = {0};
    if (phase == 0)
        sum = *(const block_row *)(from + TAPS_BEFORE * spacing);
    else
        for (int tap = 0; tap < TAPS; tap++)
            sum += lanczos[phase][tap] * *(const block_row *)(from + tap * spacing);
    *to = sum;
}

DSC_INLINE void shift_block(dsc_raster side, dsc_point corner, dsc_shift shift, block_row *block)
{
    const bool is_whole = phase_of(shift.y) == 0;
    block_row across[DSC_BLOCK + TAPS - 1];
    const long end = is_whole ? TAPS_BEFORE + DSC_BLOCK : DSC_BLOCK + TAPS - 1;
    for (long row = is_whole ? TAPS_BEFORE : 0; row < end; row++) {
        float spare[DSC_BLOCK + TAPS - 1];
        filter(run_of(side, corner.x + whole_of(shift.x) - TAPS_BEFORE,
                      corner.y + whole_of(shift.y) - TAPS_BEFORE + row, DSC_BLOCK + TAPS - 1,
                      spare),
               1, phase_of(shift.x), &across[row]);
    }
    for (long row = 0; row < DSC_BLOCK; row++)
        filter((const float *)&across[row], DSC_BLOCK, phase_of(shift.y), &block[row]);
}

/* `rightness` is how far along the cell each column lies. */
DSC_INLINE void blend_block(dsc_raster side, dsc_point corner, const dsc_shift shifts[4],
                            const block_row *rightness, block_row *blend)
{
    block_row blocks[4][DSC_BLOCK];
    const block_row *of[4];
    for (int i = 0; i < 4; i++) {
        int alike = 0;
        while (shifts[alike].x != shifts[i].x || shifts[alike].y != shifts[i].y)
            alike++;
        if (alike == i)
            shift_block(side, corner, shifts[i], blocks[i]);
        of[i] = blocks[alike];
    }
    for (long row = 0; row < DSC_BLOCK; row++) {
        const block_row upper = of[0][row] + *rightness * (of[1][row] - of[0][row]);
        const block_row lower = of[2][row] + *rightness * (of[3][row] - of[2][row]);
        blend[row] = upper + ((float)row + 0.5F) / DSC_BLOCK * (lower - upper);
    }
}

static void move_cell(dsc_raster side, dsc_point corner, dsc_point size, const dsc_shift shifts[4],
                      float *moved)
{
    static const block_row middles = {0.5F, 1.5F, 2.5F, 3.5F, 4.5F, 5.5F, 6.5F, 7.5F};
    for (long x = corner.x; x < corner.x + size.x && x < side.width; x += DSC_BLOCK) {
        const block_row rightness = (middles + (float)(x - corner.x)) / (float)size.x;
        block_row blend[DSC_BLOCK];
        blend_block(side, (dsc_point){x, corner.y}, shifts, &rightness, blend);
        const long first = dsc_within(-x, 0, DSC_BLOCK);
        const long end = dsc_within(side.width - x, 0, DSC_BLOCK);
        for (long row = dsc_within(-corner.y, 0, DSC_BLOCK);
             row < DSC_BLOCK && corner.y + row < side.height; row++) {
            const long start = (corner.y + row) * side.width + x;
            if (end - first == DSC_BLOCK)
                *(block_row *)(moved + start) = blend[row];
            else
                for (long i = first; i < end; i++)
                    moved[start + i] = blend[row][i];
        }
    }
}

const dsc_motion_kernels DSC_KERNEL(dsc_motion) = {mismatch, search_far, move_cell};
