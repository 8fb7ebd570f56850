/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sketch of a picture is the detail of some of its samples. */
#include "sources/detail_sketch.h"
#include "sources/picture/shape.h"
#include "sources/source_model.h"

/* Against a file without side information: what the link may spend for each bit of that entropy, on
 * each bit of a sample, and on the exchanges of each plane of each channel while it learns. */
#define FOR_ENTROPY 1.12
#define FOR_EACH_BIT 0.025
#define FOR_EACH_PLANE 2000
/* A picture's first channel tells this much of each other's detail. */
#define SHARED_BY_CHANNELS 0.2

static bool read_level(const dsc_picture_shape *shape, dsc_reader reader, dsc_point at,
                       long channel, int32_t *level)
{
    const dsc_sample_format *format = &shape->format;
    const size_t size = (size_t)format->depth / 8;
    uint32_t sample = 0;
    if (at.x < 0 || at.y < 0 || at.x >= format->width || at.y >= format->height ||
        dsc_read_some(reader, dsc_sample_index(shape, at, channel) * size, size, &sample) < size)
        return false;
    *level = (int32_t)dsc_level_of(shape, dsc_sample_at(shape, &sample, 0));
    return true;
}

static int32_t value_at(const dsc_content *content, dsc_reader reader, double place)
{
    static const dsc_point steps[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    const dsc_picture_shape *shape = &content->shape;
    const dsc_sample_format *format = &shape->format;
    const long index = (long)(place * (double)dsc_sample_count(shape));
    const long channel = index % format->channels;
    const dsc_point at = {index / format->channels % format->width,
                          index / format->channels / format->width};
    int32_t own = 0;
    if (!read_level(shape, reader, at, channel, &own))
        return DSC_NO_VALUE;
    int32_t sum = 0;
    int32_t neighbours = 0;
    for (const dsc_point *step = steps; step < steps + 4; step++) {
        int32_t level = 0;
        neighbours +=
            read_level(shape, reader, (dsc_point){at.x + step->x, at.y + step->y}, channel, &level);
        sum += level;
    }
    return neighbours > 0 ? own - (sum + neighbours / 2) / neighbours : 0;
}

static double cost(const dsc_content *content, const int32_t *source, const int32_t *side,
                   size_t count)
{
    const dsc_sample_format *format = &content->shape.format;
    const double later = format->height > 1 ? 1 - 1 / (double)format->channels : 0;
    const double entropy =
        (1 - SHARED_BY_CHANNELS * later) * dsc_detail_entropy(source, side, count);
    return (double)dsc_sample_count(&content->shape) *
               (FOR_ENTROPY * entropy + FOR_EACH_BIT * format->depth) +
           FOR_EACH_PLANE * (double)(format->depth * format->channels);
}

const dsc_sketching dsc_planes_sketching = {6, value_at, dsc_detail_fields, cost};
