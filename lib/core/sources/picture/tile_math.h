/* SPDX-License-Identifier: GPL-3.0-or-later */
/* For kernels that work on tiles. */
#ifndef DSC_SOURCES_PICTURE_TILE_MATH_H
#define DSC_SOURCES_PICTURE_TILE_MATH_H

#include "base/vector_math.h"
#include "sources/picture/tile.h"

#define DSC_STRIP_VECTORS (DSC_TILE / DSC_WIDTH)

/* Vector number `v` of a strip, to read or to write. */
#define DSC_PART(strip, v) (((dsc_vec *)(strip).at)[v])

/* A matrix whose entry (i, k) is at[i * down + k * across]. */
typedef struct {
    const float *at;
    int down, across;
} dsc_matrix;

/* product = left * right, or adds that. The last two have rows of `width`, a multiple of 32. `rows`
 * is a multiple of 4. Eight sums at once keep two multiply-add units busy. */
DSC_INLINE void dsc_multiply(dsc_matrix left, const float *right, int rows, int depth, int width,
                             bool adds, float *product)
{
    for (int row = 0; row < rows; row += 4) {
        for (int column = 0; column < width; column += 2 * DSC_WIDTH) {
            float *corner = product + row * width + column;
            dsc_vec sums[4][2];
            for (int i = 0; i < 8; i++)
                sums[i / 2][i % 2] =
                    adds ? dsc_load(corner + i / 2 * width + i % 2 * DSC_WIDTH) : dsc_splat(0);
            for (int k = 0; k < depth; k++) {
                const dsc_vec pair[2] = {dsc_load(right + k * width + column),
                                         dsc_load(right + k * width + column + DSC_WIDTH)};
                DSC_UNROLL_FULLY
                for (int i = 0; i < 8; i++)
                    sums[i / 2][i % 2] +=
                        left.at[(row + i / 2) * left.down + k * left.across] * pair[i % 2];
            }
            for (int i = 0; i < 8; i++)
                dsc_store(corner + i / 2 * width + i % 2 * DSC_WIDTH, sums[i / 2][i % 2]);
        }
    }
}

/* Gives each sample a row of `width`, of which it fills the first `count`. */
DSC_INLINE void dsc_transpose(const dsc_strip *strips, int count, int width, float *rows)
{
    for (int sample = 0; sample < DSC_TILE; sample++)
        for (int i = 0; i < count; i++)
            rows[sample * width + i] = strips[i].at[sample];
}

#endif
