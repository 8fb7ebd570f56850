/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/signal/signal_order.h"

#include "base/fail.h"
#include "base/row.h"

#include <math.h>

/* The receiver learns each block afresh, which costs about 1% at this length. It holds 50 bytes for
 * each sample of a block. */
#define LONGEST_BLOCK (1 << 17)
#define MOST_SAMPLES_IN_A_BLOCK (1 << 20)
/* A channel is predicted from those of earlier groups, but each group costs a dozen exchanges. */
#define FEWEST_SAMPLES_IN_A_GROUP 32768
/* They go as they are. Halving them would save about what one more exchange costs. */
#define MOST_SEEDS 1536
/* A level is poorly guessed from the one before, so learning on it soon pays for two exchanges. */
#define FEWEST_SAMPLES_FOR_RUNS 1000

/* The bits of a digit are predicted each on its own, which loses up to a tenth of a bit for a
 * sample. A frame costs a few hundred bits. So only a large pass cuts its lowest planes finer. */
#define FEWEST_SAMPLES_FOR_THREE_PLANES 1500
#define FEWEST_SAMPLES_FOR_TWO_PLANES 6000

/* Finding a frame takes a walk through its block. The usual length stays below this. */
#define MOST_FRAMES (1 << 17)

size_t dsc_count_instants(dsc_instants instants, size_t length)
{
    if (instants.part == DSC_SEEDS)
        return dsc_divide_up(length, instants.stride);
    const size_t level = (length + instants.stride - 1) / (2 * instants.stride);
    if (instants.part == DSC_WHOLE_LEVEL)
        return level;
    const size_t last = level % DSC_RUN_SPACING;
    const size_t in_runs =
        level / DSC_RUN_SPACING * DSC_RUN_LENGTH + (last < DSC_RUN_LENGTH ? last : DSC_RUN_LENGTH);
    return instants.part == DSC_RUNS ? in_runs
                                     : (level - in_runs + (instants.part == DSC_EVEN_REST)) / 2;
}

static size_t width_of(const dsc_content *content)
{
    return (size_t)content->shape.format.width;
}

size_t dsc_longest_signal_block(const dsc_content *content)
{
    const size_t fitting = MOST_SAMPLES_IN_A_BLOCK / (size_t)content->shape.format.channels;
    const size_t blocks =
        dsc_divide_up(width_of(content), fitting < LONGEST_BLOCK ? fitting : LONGEST_BLOCK);
    return dsc_divide_up(width_of(content), blocks);
}

static size_t channels_in_group(const dsc_content *content, const dsc_signal_digit *digit)
{
    return dsc_divide_up((size_t)(content->shape.format.channels - digit->group),
                         (size_t)digit->groups);
}

static int planes_of(const dsc_content *content, const dsc_signal_digit *digit)
{
    const size_t samples = digit->instants * channels_in_group(content, digit);
    if (digit->pass.part == DSC_SEEDS)
        return 32;
    if (digit->lowest_plane >= DSC_WIDEST_SIGNAL_DIGIT || samples < FEWEST_SAMPLES_FOR_THREE_PLANES)
        return DSC_WIDEST_SIGNAL_DIGIT;
    return samples < FEWEST_SAMPLES_FOR_TWO_PLANES ? 3 : 2;
}

/* False if no channel has that plane. */
static bool begin_digit(const dsc_content *content, dsc_signal_digit *digit, int lowest_plane)
{
    digit->lowest_plane = lowest_plane;
    digit->planes = planes_of(content, digit);
    digit->bits = 0;
    for (long at = digit->group; at < content->shape.format.channels; at += digit->groups)
        digit->bits += digit->instants * (size_t)dsc_planes_in(content, digit, at);
    digit->frames = dsc_divide_up(digit->bits, (size_t)content->frame_bits);
    return digit->bits > 0;
}

static void begin_pass(const dsc_content *content, dsc_signal_digit *digit, dsc_instants pass)
{
    digit->pass = pass;
    digit->instants = dsc_count_instants(pass, digit->length);
    begin_digit(content, digit, 0);
}

static void begin_group(const dsc_content *content, dsc_signal_digit *digit, long group)
{
    digit->group = group;
    dsc_instants seeds = {1, DSC_SEEDS};
    while (dsc_count_instants(seeds, digit->length) * channels_in_group(content, digit) >
           MOST_SEEDS)
        seeds.stride *= 2;
    begin_pass(content, digit, seeds);
}

static void begin_level(const dsc_content *content, dsc_signal_digit *digit, size_t stride)
{
    const size_t level = dsc_count_instants((dsc_instants){stride, DSC_WHOLE_LEVEL}, digit->length);
    const bool is_large = level >= DSC_RUN_SPACING &&
                          level * channels_in_group(content, digit) >= FEWEST_SAMPLES_FOR_RUNS;
    begin_pass(content, digit, (dsc_instants){stride, is_large ? DSC_RUNS : DSC_WHOLE_LEVEL});
}

bool dsc_next_signal_digit(const dsc_content *content, dsc_signal_digit *digit)
{
    const dsc_instants pass = digit->pass;
    digit->first_frame += digit->frames;
    if (begin_digit(content, digit, digit->lowest_plane + digit->planes))
        return true;
    if (pass.part == DSC_RUNS || pass.part == DSC_EVEN_REST)
        begin_pass(content, digit, (dsc_instants){pass.stride, pass.part + 1});
    else if (pass.stride > 1)
        begin_level(content, digit, pass.stride / 2);
    else if (digit->group + 1 < digit->groups)
        begin_group(content, digit, digit->group + 1);
    else
        return false;
    return true;
}

static dsc_signal_digit first_digit(const dsc_content *content, uint64_t block,
                                    uint64_t first_frame)
{
    const size_t longest = dsc_longest_signal_block(content);
    const size_t left = width_of(content) - block * longest;
    const double channels = (double)content->shape.format.channels;
    dsc_signal_digit digit = {.start = block * longest,
                              .length = left < longest ? left : longest,
                              .first_frame = first_frame};
    digit.groups =
        (long)fmax(fmin((double)digit.length * channels / FEWEST_SAMPLES_IN_A_GROUP, channels), 1);
    begin_group(content, &digit, 0);
    return digit;
}

static uint64_t frames_of_block(const dsc_content *content, uint64_t block)
{
    dsc_signal_digit digit = first_digit(content, block, 0);
    while (dsc_next_signal_digit(content, &digit)) {
    }
    return digit.first_frame;
}

static uint64_t last_block(const dsc_content *content)
{
    return (width_of(content) - 1) / dsc_longest_signal_block(content);
}

uint64_t dsc_signal_frames_for(const dsc_content *content, double share)
{
    const uint64_t last = last_block(content);
    const uint64_t block = (uint64_t)fmax(ceil(share * (double)(last + 1)) - 1, 0);
    return block * frames_of_block(content, 0) + frames_of_block(content, block);
}

dsc_signal_digit dsc_signal_digit_of(const dsc_content *content, uint64_t frame)
{
    const uint64_t last = last_block(content);
    const uint64_t usual = last > 0 ? frames_of_block(content, 0) : 1;
    const uint64_t block = frame / usual < last ? frame / usual : last;
    dsc_signal_digit digit = first_digit(content, block, block * usual);
    while (frame >= digit.first_frame + digit.frames && dsc_next_signal_digit(content, &digit)) {
    }
    return digit;
}

static dsc_status check(const dsc_content *content)
{
    const dsc_picture_shape *shape = &content->shape;
    const dsc_sample_format *format = &shape->format;
    DSC_TRY(dsc_check_range("the height of signals", (double)format->height, 1, 1));
    DSC_TRY(dsc_check_range("channels", (double)format->channels, 1, DSC_MAX_SIGNALS));
    DSC_TRY(dsc_check_range("the number of samples",
                            (double)format->width * (double)format->channels, 1, DSC_MAX_SAMPLES));
    if (format->depth != 8 && format->depth != 16 && format->depth != 32)
        return DSC_FAIL(DSC_INVALID, "depth must be 8, 16 or 32, not %d", format->depth);
    if (shape->is_420 || content->is_stream)
        return DSC_FAIL(DSC_INVALID, "is_420 and stream go with the samples model");
    if (shape->max_error > 0 && format->depth > 16)
        return DSC_FAIL(DSC_INVALID, "max_error goes with 8 or 16 bits");
    DSC_TRY(dsc_check_range("max_error", shape->max_error, 0, ldexp(1, format->depth - 1) - 1));
    if (content->size != dsc_shape_bytes(shape))
        return DSC_FAIL(DSC_INVALID, "size is not that of the format's samples");
    for (long channel = 0; channel < format->channels; channel++) {
        const dsc_signal_range range = content->ranges[channel];
        if (range.least + (uint64_t)range.top * dsc_range_step(range) > dsc_top_level(shape))
            return DSC_FAIL(DSC_INVALID, "a channel's range is wider than its samples");
    }
    return DSC_OK;
}

dsc_status dsc_count_signal_frames(const dsc_content *content, uint64_t *frames)
{
    DSC_TRY(check(content));
    *frames = dsc_signal_frames_for(content, 1);
    if (*frames > MOST_FRAMES)
        return DSC_FAIL(DSC_INVALID, "its signals would take more than %d frames: use longer ones",
                        MOST_FRAMES);
    return DSC_OK;
}
