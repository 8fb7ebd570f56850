/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How a picture's samples lie in its bytes, and how they are quantised to levels. */
#ifndef DSC_SOURCES_PICTURE_SHAPE_H
#define DSC_SOURCES_PICTURE_SHAPE_H

#include <gnuradio/dsc/core/samples.h>

typedef struct {
    dsc_sample_format format;
    bool is_420;        /* as in dsc_offer; the second and third channels lie on the even pixels */
    unsigned max_error; /* so a level is a bin of one sample value more than this */
} dsc_picture_shape;

typedef struct {
    long x, y;
} dsc_point;

dsc_status dsc_check_shape(const dsc_picture_shape *shape);

static inline size_t dsc_pixel_count(const dsc_picture_shape *shape)
{
    return (size_t)shape->format.width * (size_t)shape->format.height;
}

static inline size_t dsc_chroma_count(const dsc_picture_shape *shape)
{
    return ((size_t)shape->format.width + 1) / 2 * (((size_t)shape->format.height + 1) / 2);
}

static inline size_t dsc_sample_count(const dsc_picture_shape *shape)
{
    return shape->is_420 ? dsc_pixel_count(shape) + 2 * dsc_chroma_count(shape)
                         : dsc_pixel_count(shape) * (size_t)shape->format.channels;
}

static inline size_t dsc_shape_bytes(const dsc_picture_shape *shape)
{
    return dsc_sample_count(shape) * (size_t)(shape->format.depth / 8);
}

static inline bool dsc_is_subsampled(const dsc_picture_shape *shape, long channel)
{
    return shape->is_420 && channel > 0;
}

static inline size_t dsc_sample_index(const dsc_picture_shape *shape, dsc_point at, long channel)
{
    const long width = shape->format.width;
    if (dsc_is_subsampled(shape, channel))
        return dsc_pixel_count(shape) + (size_t)(channel - 1) * dsc_chroma_count(shape) +
               (size_t)(at.y / 2 * ((width + 1) / 2) + at.x / 2);
    return (size_t)((at.y * width + at.x) * (shape->is_420 ? 1 : shape->format.channels) + channel);
}

/* Signed samples are sent, and kept, offset by half their range. */
static inline unsigned dsc_sign_offset(const dsc_picture_shape *shape)
{
    return (unsigned)shape->format.is_signed << (shape->format.depth - 1);
}

static inline unsigned dsc_sample_at(const dsc_picture_shape *shape, const void *samples,
                                     size_t index)
{
    const int depth = shape->format.depth;
    return dsc_sign_offset(shape) ^ (depth == 8    ? ((const uint8_t *)samples)[index]
                                     : depth == 16 ? ((const uint16_t *)samples)[index]
                                                   : ((const uint32_t *)samples)[index]);
}

static inline void dsc_set_sample(const dsc_picture_shape *shape, void *samples, size_t index,
                                  unsigned sample)
{
    if (shape->format.depth == 8)
        ((uint8_t *)samples)[index] = (uint8_t)(sample ^ dsc_sign_offset(shape));
    else if (shape->format.depth == 16)
        ((uint16_t *)samples)[index] = (uint16_t)(sample ^ dsc_sign_offset(shape));
    else
        ((uint32_t *)samples)[index] = sample ^ dsc_sign_offset(shape);
}

/* Any value of a bin is then within max_error of any other, so the receiver is free to choose. */
static inline unsigned dsc_level_of(const dsc_picture_shape *shape, unsigned sample)
{
    return sample / (shape->max_error + 1);
}

static inline unsigned dsc_top_level(const dsc_picture_shape *shape)
{
    return dsc_level_of(shape, UINT32_MAX >> (32 - shape->format.depth));
}

#endif
