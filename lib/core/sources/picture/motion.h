/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decoder-side motion estimation: where each block of the picture lies in the side information,
 * found from the pixels decoded so far. It serves for stereo disparity and a sound's delay too. The
 * sender takes no part in it. */
#ifndef DSC_SOURCES_PICTURE_MOTION_H
#define DSC_SOURCES_PICTURE_MOTION_H

#include "base/cpu.h"
#include "base/thread_pool.h"
#include "sources/picture/canvas.h"
#include "sources/picture/plane_order.h"

#define DSC_SUBPIXELS 8
#define DSC_BLOCK 8L
/* How far the exhaustive search goes, in pixels. Stereo pairs and pans lie along the rows. */
#define DSC_REACH_ACROSS 64L
#define DSC_REACH_DOWN 16L

/* In subpixels. */
typedef struct {
    int32_t x, y;
} dsc_shift;

typedef struct {
    const float *at;
    long width, height;
} dsc_raster;

#define DSC_WIDEST_TEMPLATE 576
#define DSC_TEMPLATE_FLOATS 768

/* The rows round a block that have decoded pixels. The other pixels have a weight of 0. */
typedef struct {
    long rows, left, width; /* which is a multiple of 16 */
    long row_numbers[16];
    float values[DSC_TEMPLATE_FLOATS], weights[DSC_TEMPLATE_FLOATS];
    float pixels;
} dsc_template;

typedef struct {
    /* Both give the sum of absolute differences. The second tries every whole shift in reach. */
    float (*mismatch)(const dsc_template *wanted, dsc_raster side, dsc_shift shift);
    float (*search_far)(const dsc_template *wanted, dsc_raster side, dsc_shift *best);
    /* Fills a cell of `moved` that lies between four blocks' centres, blending their shifts. */
    void (*move_cell)(dsc_raster side, dsc_point corner, dsc_point size, const dsc_shift shifts[4],
                      float *moved);
} dsc_motion_kernels;

DSC_DECLARE_KERNELS(dsc_motion_kernels, dsc_motion);

typedef struct {
    const dsc_motion_kernels *kernels;
    dsc_point block, blocks;     /* the size of one, and how many there are */
    dsc_shift *shifts, *earlier; /* the second as they were before this search */
    long first_stride;           /* of this picture's first search, which goes far */
} dsc_motion_field;

/* The caller checks the pool. */
dsc_motion_field dsc_motion_make(const dsc_picture_shape *shape, dsc_isa isa, dsc_pool *pool);
void dsc_motion_reset(const dsc_motion_field *field);

/* From the pixels that come before `pass`, if they are worth it. Moves the canvas's pictures. */
void dsc_motion_follow(dsc_motion_field *field, const dsc_canvas *canvas, const dsc_pass *pass,
                       dsc_thread_pool *thread_pool);

static inline long dsc_within(long value, long low, long high)
{
    return value < low ? low : value > high ? high : value;
}

#endif
