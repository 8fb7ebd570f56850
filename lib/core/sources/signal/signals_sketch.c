/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sketch of signals is the detail of some of their samples. */
#include "sources/detail_sketch.h"
#include "sources/signal/signal_order.h"

#include <math.h>

/* A sketch cannot see a delay or a gain. So this is set a fifth below what the link spends for a
 * bit of entropy, and the fallback is taken only if it is clearly cheaper. */
#define FOR_ENTROPY 0.88
/* Its CRC, its overshoot and its share of the exchanges. */
#define FOR_EACH_FRAME 600

static int32_t value_at(const dsc_content *content, dsc_reader reader, double place)
{
    const dsc_picture_shape *shape = &content->shape;
    const size_t channels = (size_t)shape->format.channels;
    const size_t word = (size_t)shape->format.depth / 8;
    const size_t index = (size_t)(place * (double)dsc_sample_count(shape));
    if (index < channels || index + channels >= dsc_sample_count(shape))
        return 0;
    uint32_t samples[2 * DSC_MAX_SIGNALS + 1];
    const size_t bytes = (2 * channels + 1) * word;
    if (dsc_read_some(reader, (index - channels) * word, bytes, samples) < bytes)
        return DSC_NO_VALUE;
    double levels[3];
    for (size_t i = 0; i < 3; i++)
        levels[i] =
            dsc_signal_level(shape, content->ranges[index % channels], samples, i * channels);
    const double detail = levels[1] - floor((levels[0] + levels[2] + 1) / 2);
    return (int32_t)fmin(fmax(detail, -DSC_LARGEST_DETAIL), DSC_LARGEST_DETAIL);
}

static double cost(const dsc_content *content, const int32_t *source, const int32_t *side,
                   size_t count)
{
    return FOR_ENTROPY * (double)dsc_sample_count(&content->shape) *
               dsc_detail_entropy(source, side, count) +
           FOR_EACH_FRAME * (double)dsc_signal_frames_for(content, 1);
}

const dsc_sketching dsc_signals_sketching = {6, value_at, dsc_detail_fields, cost};
