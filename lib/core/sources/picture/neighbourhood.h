/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gathers the canvas's numbers round a tile's pixels. Part of context_features_kernel.c. */
#ifndef DSC_SOURCES_PICTURE_NEIGHBOURHOOD_H
#define DSC_SOURCES_PICTURE_NEIGHBOURHOOD_H

#include "sources/picture/context_features.h"
#include "sources/picture/tile_math.h"

#define DSC_NEAREST 4

/* One plane at the decoded neighbours, the nearest first, and at the pixel itself. */
typedef struct {
    dsc_strip around[DSC_NEIGHBOURS], here;
} dsc_patch;

typedef struct {
    dsc_patch value, miss, side, moved;
    dsc_patch memory;                           /* moved, and only at the nearest */
    dsc_strip moved_beside[DSC_NEAREST];        /* a pixel to the left, right, above and below */
    dsc_strip earlier[DSC_EARLIER_CHANNELS][3]; /* as in dsc_trace */
} dsc_neighbourhood;

/* In half strides. Opposite neighbours come in pairs, and the passes' lists are turned copies of
 * each other as far as they can be, so that what is learned of one serves the next. */
// clang-format off
#define DSC_KNIGHTS {-1, -2}, {1, 2}, {-1, 2}, {1, -2}, {-2, -1}, {2, 1}, {-2, 1}, {2, -1}
#define DSC_CROSS {-1, 0}, {1, 0}, {0, -1}, {0, 1}
#define DSC_SINGLE_ROW DSC_PASS_KINDS
static const signed char dsc_stencils[DSC_PASS_KINDS + 1][DSC_NEIGHBOURS][2] = {
    [DSC_COARSEST] = {DSC_CROSS, DSC_KNIGHTS, {-1, -1}, {1, 1}, {-1, 1}, {1, -1}},
    [DSC_CENTRES] = {{-1, -1}, {1, 1}, {1, -1}, {-1, 1}, {1, -3}, {-1, 3}, {-3, 1}, {3, -1},
                     {-1, -3}, {1, 3}, {-3, -1}, {3, 1}, {-3, -3}, {3, 3}, {3, -3}, {-3, 3}},
    [DSC_ALONG_ROWS] = {DSC_CROSS, DSC_KNIGHTS, {-3, 0}, {3, 0}, {0, -3}, {0, 3}},
    [DSC_ALONG_COLUMNS] = {DSC_CROSS, DSC_KNIGHTS, {-1, -1}, {1, 1}, {-1, 1}, {1, -1}},
    [DSC_SINGLE_ROW] = {{-1, 0}, {1, 0}, {-3, 0}, {3, 0}, {-5, 0}, {5, 0}, {-7, 0}, {7, 0},
                        {-9, 0}, {9, 0}, {-11, 0}, {11, 0}, {-13, 0}, {13, 0}, {-15, 0}, {15, 0}},
};
// clang-format on

typedef struct {
    int32_t x[DSC_TILE], y[DSC_TILE];
} dsc_pixels;

/* Mirrored at the edge, or else on the coarser lattice, so that it is always a decoded one. */
DSC_INLINE void dsc_place_neighbours(const dsc_view *view, const dsc_pixels *pixels, int32_t across,
                                     int32_t down, int32_t *restrict places)
{
    const int32_t width = (int32_t)view->canvas->shape.format.width;
    const int32_t height = (int32_t)view->canvas->shape.format.height;
    const dsc_point origin = view->batch->pass.origin;
    const int32_t back = (int32_t)(origin.y * width + origin.x);
    for (int i = 0; i < DSC_TILE; i++) {
        const int32_t ahead = pixels->x[i] + across;
        const int32_t below = pixels->y[i] + down;
        const int32_t x = (uint32_t)ahead < (uint32_t)width ? ahead : ahead - 2 * across;
        const int32_t y = (uint32_t)below < (uint32_t)height ? below : below - 2 * down;
        const bool is_inside = ((uint32_t)x < (uint32_t)width) & ((uint32_t)y < (uint32_t)height);
        places[i] = (is_inside ? y : pixels->y[i]) * width + (is_inside ? x : pixels->x[i] - back);
    }
}

DSC_INLINE void dsc_gather(const float *restrict plane, const int32_t *restrict places,
                           dsc_strip *restrict strip)
{
    for (int i = 0; i < DSC_TILE; i++)
        strip->at[i] = plane[places[i]];
}

DSC_INLINE void dsc_gather_traces(const dsc_trace *traces, const uint32_t *indices,
                                  dsc_strip strips[3])
{
    for (int i = 0; i < DSC_TILE; i++) {
        const dsc_trace trace = traces ? traces[indices[i]] : (dsc_trace){0};
        strips[0].at[i] = trace.miss;
        strips[1].at[i] = trace.detail;
        strips[2].at[i] = trace.change;
    }
}

/* The coarsest pass has no decoded neighbours, and is taken to be like its side information. */
DSC_INLINE void dsc_gather_neighbourhood(const dsc_view *view, const uint32_t *indices,
                                         dsc_neighbourhood *seen)
{
    const dsc_canvas *canvas = view->canvas;
    const dsc_pass *pass = &view->batch->pass;
    const long channel = view->batch->channel;
    const bool is_alone = pass->kind == DSC_COARSEST;
    const float *side = dsc_plane(canvas, canvas->side, channel);
    const float *moved = dsc_plane(canvas, canvas->moved, channel);
    const float *miss = dsc_plane(canvas, canvas->miss, channel);
    const float *memory =
        canvas->has_memory ? dsc_plane(canvas, canvas->moved_memory, channel) : moved;
    const float *value = view->of_side ? side
                         : is_alone    ? moved
                                       : dsc_plane(canvas, canvas->value, channel);

    dsc_pixels pixels;
    int32_t here[DSC_TILE];
    for (int i = 0; i < DSC_TILE; i++) {
        const dsc_point pixel = dsc_pixel_of(view->batch, indices[i]);
        pixels.x[i] = (int32_t)pixel.x;
        pixels.y[i] = (int32_t)pixel.y;
        here[i] = (int32_t)(pixel.y * canvas->shape.format.width + pixel.x);
    }
    dsc_gather(side, here, &seen->side.here);
    dsc_gather(moved, here, &seen->moved.here);
    dsc_gather(miss, here, &seen->miss.here);
    dsc_gather(memory, here, &seen->memory.here);

    const int stencil = canvas->shape.format.height == 1 ? DSC_SINGLE_ROW : (int)pass->kind;
    const int32_t scale = (int32_t)(is_alone ? pass->stride : pass->stride / 2);
    int32_t places[DSC_TILE];
    for (int n = 0; n < DSC_NEIGHBOURS; n++) {
        const signed char *offset = dsc_stencils[stencil][n];
        dsc_place_neighbours(view, &pixels, scale * offset[0], scale * offset[1], places);
        for (int i = 0; i < DSC_TILE; i++) {
            seen->value.around[n].at[i] = value[places[i]];
            seen->miss.around[n].at[i] = miss[places[i]];
            seen->side.around[n].at[i] = side[places[i]];
            seen->moved.around[n].at[i] = moved[places[i]];
        }
        if (n >= DSC_NEAREST)
            continue;
        dsc_gather(memory, places, &seen->memory.around[n]);
        offset = dsc_stencils[stencil == DSC_SINGLE_ROW ? stencil : DSC_ALONG_ROWS][n];
        dsc_place_neighbours(view, &pixels, offset[0], offset[1], places);
        dsc_gather(moved, places, &seen->moved_beside[n]);
    }
    for (int i = 0; i < DSC_EARLIER_CHANNELS; i++)
        dsc_gather_traces(view->earlier[i], indices, seen->earlier[i]);
}

#endif
