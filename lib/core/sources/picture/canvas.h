/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pictures that the receiver holds, as a plane of floats for each channel. They count in
 * levels, so that level k is the values within a half of k. */
#ifndef DSC_SOURCES_PICTURE_CANVAS_H
#define DSC_SOURCES_PICTURE_CANVAS_H

#include "base/pool.h"
#include "sources/picture/shape.h"

typedef struct {
    dsc_picture_shape shape;
    float *value; /* the picture being decoded */
    float *miss;  /* value less its prediction; until a pixel is decoded, the last picture's */
    float *side;  /* in a stream, the last picture */
    float
        *memory; /* a running mean of a stream's pictures, along their motion: it has less noise */
    float *moved, *moved_memory; /* those two, moved to fit the picture being decoded */
    bool has_memory;             /* otherwise the side picture stands in */
} dsc_canvas;

/* The caller checks the pool. */
dsc_canvas dsc_canvas_make(const dsc_picture_shape *shape, dsc_pool *pool);

static inline float *dsc_plane(const dsc_canvas *canvas, float *planes, long channel)
{
    return planes + (size_t)channel * dsc_pixel_count(&canvas->shape);
}

/* Samples past `count` are 0. */
void dsc_canvas_set_side(dsc_canvas *canvas, const void *samples, size_t count);
/* Makes the picture that was decoded the side information of the next. */
void dsc_canvas_roll(dsc_canvas *canvas);

/* Rounds each value to a sample within its level. */
void dsc_canvas_write(const dsc_canvas *canvas, float *planes, void *samples);

#endif
