/* The sketch of samples is how far some of them lie from the mean of their neighbours. Where the
 * side information has the same detail, it predicts well; where there is none, the neighbours do.
 */
#include "sources/planes/shape.h"
#include "sources/source_model.h"

#include <math.h>
#include <stdlib.h>

#define ORDER_BITS 4
/* A Laplacian error e has an entropy of E[log2(2 e^(1 + gamma) |e|)] bits, at any scale. */
#define LAPLACIAN_SPREAD 9.68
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
    uint16_t sample = 0;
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

static void fields(dsc_fields *at, int32_t *values, size_t count)
{
    enum { ZERO = UINT16_MAX };
    double logarithms = 0;
    for (size_t i = 0; i < count; i++)
        logarithms += log2(1 + abs(values[i]));
    const unsigned order =
        dsc_saturating_field(at, ORDER_BITS, (unsigned)(logarithms / fmax((double)count, 1)));
    for (size_t i = 0; i < count; i++) {
        const uint64_t raised =
            dsc_change_field(at, order, (uint64_t)((int64_t)values[i] + ZERO), ZERO);
        at->failed = at->failed || raised > 2 * (uint64_t)ZERO;
        values[i] = at->failed ? 0 : (int32_t)raised - ZERO;
    }
}

/* The mean entropy, and its standard error. `side` may be NULL. */
static double entropy_at_most(const int32_t *source, const int32_t *side, size_t count)
{
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        const int32_t expected = side && side[i] != DSC_NO_VALUE ? side[i] : 0;
        const double bits = log2(1 + LAPLACIAN_SPREAD * abs(source[i] - expected));
        sum += bits;
        squares += bits * bits;
    }
    const double mean = sum / (double)count;
    /* As if one more value had been a few bits off, so that a short flat sketch proves little. */
    return mean + sqrt(squares - sum * mean + 16) / (double)count;
}

static double cost(const dsc_content *content, const int32_t *source, const int32_t *side,
                   size_t count)
{
    const dsc_sample_format *format = &content->shape.format;
    const double later = format->height > 1 ? 1 - 1 / (double)format->channels : 0;
    const double entropy =
        (1 - SHARED_BY_CHANNELS * later) *
        fmin(entropy_at_most(source, side, count), entropy_at_most(source, NULL, count));
    return (double)dsc_sample_count(&content->shape) *
               (FOR_ENTROPY * entropy + FOR_EACH_BIT * format->depth) +
           FOR_EACH_PLANE * (double)(format->depth * format->channels);
}

const dsc_sketching dsc_planes_sketching = {6, value_at, fields, cost};
