/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/canvas.h"

#include <math.h>

/* The new picture's share in the memory. A third leaves a fifth of the noise's power. */
#define LEAST_RENEWAL (1.0F / 3)
/* A change of this many levels in 256 is half taken for a real one, and replaces the memory. */
#define REAL_CHANGE 12.0F

dsc_canvas dsc_canvas_make(const dsc_picture_shape *shape, dsc_pool *pool)
{
    dsc_canvas canvas = {.shape = *shape};
    float **const all[] = {&canvas.value,  &canvas.miss,  &canvas.side,
                           &canvas.memory, &canvas.moved, &canvas.moved_memory};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        *all[i] = DSC_TAKE(pool, float, dsc_pixel_count(shape) * (size_t)shape->format.channels);
    return canvas;
}

static long spacing_of(const dsc_picture_shape *shape, long channel)
{
    return dsc_is_subsampled(shape, channel) ? 2 : 1;
}

/* Subsampled chroma is moved like luma, so it needs values between its own. */
static void fill_odd_pixels(const dsc_picture_shape *shape, float *plane)
{
    const long width = shape->format.width;
    const long height = shape->format.height;
    for (float *row = plane; row < plane + height * width; row += 2 * width)
        for (long x = 1; x < width; x += 2)
            row[x] = (row[x - 1] + row[x + 1 < width ? x + 1 : x - 1]) / 2;
    for (long y = 1; y < height; y += 2) {
        float *row = plane + y * width;
        const long below = y + 1 < height ? width : -width;
        for (long x = 0; x < width; x++)
            row[x] = (row[x - width] + row[x + below]) / 2;
    }
}

void dsc_canvas_set_side(dsc_canvas *canvas, const void *samples, size_t count)
{
    const dsc_picture_shape shape = canvas->shape;
    const float step = (float)shape.max_error + 1;
    for (long channel = 0; channel < shape.format.channels; channel++) {
        float *plane = dsc_plane(canvas, canvas->side, channel);
        const long spacing = spacing_of(&shape, channel);
        for (long y = 0; y < shape.format.height; y += spacing) {
            for (long x = 0; x < shape.format.width; x += spacing) {
                const size_t index = dsc_sample_index(&shape, (dsc_point){x, y}, channel);
                const unsigned sample =
                    index < count ? dsc_sample_at(&shape, samples, index) : dsc_sign_offset(&shape);
                plane[y * shape.format.width + x] = ((float)sample + 0.5F) / step - 0.5F;
            }
        }
        if (spacing > 1)
            fill_odd_pixels(&shape, plane);
    }
    canvas->has_memory = false;
}

void dsc_canvas_roll(dsc_canvas *canvas)
{
    const dsc_picture_shape *shape = &canvas->shape;
    for (long channel = 1; shape->is_420 && channel < shape->format.channels; channel++)
        fill_odd_pixels(shape, dsc_plane(canvas, canvas->value, channel));

    const float real = REAL_CHANGE * (float)(dsc_top_level(shape) + 1) / 256;
    const float *before = canvas->has_memory ? canvas->moved_memory : canvas->moved;
    const size_t count = dsc_pixel_count(shape) * (size_t)shape->format.channels;
    for (size_t i = 0; i < count; i++) {
        const float change = canvas->value[i] - before[i];
        const float doubt = real * real / (real * real + change * change);
        canvas->memory[i] = canvas->value[i] - (1 - LEAST_RENEWAL) * doubt * change;
    }
    float *spare = canvas->side;
    canvas->side = canvas->value;
    canvas->value = spare;
    canvas->has_memory = true;
}

void dsc_canvas_write(const dsc_canvas *canvas, float *planes, void *samples)
{
    const dsc_picture_shape shape = canvas->shape;
    const float step = (float)shape.max_error + 1;
    const float top = (float)((1 << shape.format.depth) - 1);
    for (long channel = 0; channel < shape.format.channels; channel++) {
        const float *plane = dsc_plane(canvas, planes, channel);
        const long spacing = spacing_of(&shape, channel);
        for (long y = 0; y < shape.format.height; y += spacing) {
            for (long x = 0; x < shape.format.width; x += spacing) {
                const float sample = (plane[y * shape.format.width + x] + 0.5F) * step;
                dsc_set_sample(&shape, samples,
                               dsc_sample_index(&shape, (dsc_point){x, y}, channel),
                               (unsigned)(sample > top ? top
                                          : sample > 0 ? sample
                                                       : 0));
            }
        }
    }
}
