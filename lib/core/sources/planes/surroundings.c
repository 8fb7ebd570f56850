#include "sources/planes/surroundings.h"

#include <math.h>

#define NEIGHBOURS 12
#define NEAREST 4

/* Decoded pixels, in half strides, the nearest first. The last list is for a single row. */
// clang-format off
static const signed char offsets[DSC_PASS_KINDS + 1][NEIGHBOURS][2] = {
    [DSC_CENTRES] = {{-1, -1}, {1, 1}, {1, -1}, {-1, 1}, {-3, -1}, {3, 1},
                     {-3, 1}, {3, -1}, {-1, -3}, {1, 3}, {1, -3}, {-1, 3}},
    [DSC_ALONG_ROWS] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -2}, {1, 2},
                        {1, -2}, {-1, 2}, {-2, -1}, {2, 1}, {-2, 1}, {2, -1}},
    [DSC_ALONG_COLUMNS] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, 1},
                           {1, -1}, {-1, 1}, {-1, -2}, {1, 2}, {1, -2}, {-1, 2}},
    [DSC_PASS_KINDS] = {{-1, 0}, {1, 0}, {-3, 0}, {3, 0}, {-5, 0}, {5, 0},
                        {-7, 0}, {7, 0}, {-9, 0}, {9, 0}, {-11, 0}, {11, 0}},
};
// clang-format on

/* One picture's values at the neighbours, at the pixel itself, and their mean at the nearest. */
typedef struct {
    float around[NEIGHBOURS], here, mean;
} patch;

/* Mirrored at the edge, or else on the coarser lattice, so that it is always a decoded one. */
static dsc_point neighbour(const dsc_sample_format *format, const dsc_pass *pass, dsc_point pixel,
                           int number)
{
    const signed char *offset =
        offsets[format->height == 1 && pass->kind != DSC_COARSEST ? DSC_PASS_KINDS : pass->kind]
               [number];
    const dsc_point step = {offset[0] * pass->stride / 2, offset[1] * pass->stride / 2};
    dsc_point at = {pixel.x + step.x, pixel.y + step.y};
    at.x = at.x >= 0 && at.x < format->width ? at.x : pixel.x - step.x;
    at.y = at.y >= 0 && at.y < format->height ? at.y : pixel.y - step.y;
    if (at.x < 0 || at.x >= format->width || at.y < 0 || at.y >= format->height)
        return (dsc_point){pixel.x - pass->origin.x, pixel.y - pass->origin.y};
    return at;
}

static float mean_of(const float *values, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum / (float)count;
}

static float mean_distance(const float *a, const float *b, float offset, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += fabsf(a[i] - b[i] - offset);
    return sum / (float)count;
}

static float *append(float *features, const float *values, int count, float mean)
{
    for (int i = 0; i < count; i++)
        *features++ = values[i] - mean;
    return features;
}

static float detail_of(const uint16_t *picture, size_t here, const size_t *around)
{
    float detail = picture[here - 1];
    for (int i = 0; i < NEAREST; i++)
        detail -= (float)picture[around[i] - 1] / NEAREST;
    return detail;
}

static float shifted_blur(const dsc_pictures *pictures, dsc_point pixel, dsc_point shift,
                          long channel)
{
    float sum = 0;
    for (int i = 0; i < NEAREST; i++) {
        const signed char *offset = offsets[DSC_ALONG_ROWS][i];
        sum += dsc_shifted_side(pictures, (dsc_point){pixel.x + offset[0], pixel.y + offset[1]},
                                shift, channel);
    }
    return sum / NEAREST;
}

static void judge_scene(const patch *source, const patch *side, const patch *moved,
                        const float *misses, dsc_surroundings *found)
{
    static const float flat[NEIGHBOURS] = {0};
    const float change = mean_distance(source->around, side->around, 0, NEAREST);
    const float mismatch =
        mean_distance(source->around, moved->around, source->mean - moved->mean, NEIGHBOURS);
    const float texture = mean_distance(source->around, flat, source->mean, NEIGHBOURS);
    const float wide_change = mean_distance(source->around, side->around, 0, NEIGHBOURS);
    found->scene = wide_change < 0.15F * texture + 0.3F ? 0
                   : mismatch < 0.4F * texture          ? 1
                   : mismatch < texture                 ? 2
                                                        : 3;
    found->stillness = wide_change == 0 ? 2 : change < 0.6F;
    found->level = found->scene == 0   ? side->here
                   : found->scene == 3 ? source->mean
                                       : source->mean + moved->here - moved->mean;

    const float sizes[DSC_SPREAD_FEATURES - 1] = {
        mean_of(misses, NEAREST),
        mean_of(misses + NEAREST, NEIGHBOURS - NEAREST),
        change,
        wide_change,
        mismatch,
        mean_distance(source->around, flat, source->mean, NEAREST),
        fabsf(moved->here - moved->mean),
        misses[NEIGHBOURS]};
    found->log_spread = logf(DSC_LEAST_SPREAD + mean_of(misses, NEIGHBOURS));
    for (int i = 0; i < DSC_SPREAD_FEATURES - 1; i++)
        found->spread_features[i] = logf(DSC_LEAST_SPREAD + sizes[i]);
    found->spread_features[DSC_SPREAD_FEATURES - 1] = 1;
}

void dsc_survey(const dsc_motion *motion, const float *misses, const dsc_batch *batch, size_t index,
                dsc_surroundings *found)
{
    const dsc_pictures *pictures = motion->pictures;
    const dsc_sample_format *format = &pictures->format;
    const dsc_point pixel = dsc_pixel_of(batch, index);
    const dsc_point shift = dsc_shift_at(motion, pixel);
    const size_t here = dsc_sample_index(format, pixel, batch->channel);

    /* The coarsest pass has no neighbours, and is taken to be somewhat like its side information.
     */
    const bool alone = batch->pass.kind == DSC_COARSEST;
    const uint16_t *known = alone ? pictures->side : pictures->decoded;
    patch source = {0};
    patch side = {.here = pictures->side[here]};
    patch moved = {.here = dsc_shifted_side(pictures, pixel, shift, batch->channel)};
    size_t around[NEIGHBOURS];
    float missed[NEIGHBOURS + 1] = {[NEIGHBOURS] = batch->channel > 0 ? misses[here - 1] : 0};
    for (int i = 0; i < NEIGHBOURS; i++) {
        const dsc_point at = neighbour(format, &batch->pass, pixel, i);
        around[i] = dsc_sample_index(format, at, batch->channel);
        source.around[i] = known[around[i]];
        side.around[i] = pictures->side[around[i]];
        moved.around[i] = dsc_shifted_side(pictures, at, shift, batch->channel);
        missed[i] = alone ? (float)(1 << format->depth) / 64 : misses[around[i]];
    }
    source.mean = mean_of(source.around, NEAREST);
    side.mean = mean_of(side.around, NEAREST);
    moved.mean = mean_of(moved.around, NEAREST);
    found->side = side.here;
    judge_scene(&source, &side, &moved, missed, found);

    float *next = append(found->level_features, source.around, NEIGHBOURS, source.mean);
    next = append(next, moved.around, NEIGHBOURS, moved.mean);
    next = append(next, side.around, NEAREST, side.mean);
    *next++ = side.here - side.mean;
    *next++ = moved.here - moved.mean;
    *next++ = source.mean - side.mean;
    *next++ = shifted_blur(pictures, pixel, shift, batch->channel) - moved.here;
    *next++ = batch->channel > 0 ? detail_of(pictures->decoded, here, around) -
                                       detail_of(pictures->side, here, around)
                                 : 0;
    *next = batch->channel > 0 ? detail_of(pictures->side, here, around) : 0;
}
