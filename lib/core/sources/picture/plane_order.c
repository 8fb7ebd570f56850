/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/plane_order.h"

#include <gnuradio/dsc/core/code.h>

#include "base/fail.h"
#include "base/row.h"

#include <string.h>

/* A pass costs an exchange, which is more than a smaller coarsest one would save. */
#define COARSEST_PIXELS 2048
/* A whole pass of a picture up to 0.8 megapixels. The receiver holds 100 bytes for each. */
#define BATCH_PIXELS 200000
#define WIDEST_BREADTH 64

/* The bits of a digit are predicted each on its own, which loses about 1% where the low ones share
 * a digit. A frame costs a few hundred bits. So they share one unless the pass is large. */
#define FEWEST_PIXELS_FOR_SINGLE_PLANES 40000
#define FEWEST_PIXELS_FOR_PAIRS 2500

/* Pilot rows cost an exchange and a few short frames, and gain up to 3% of the pass. */
#define FEWEST_PIXELS_FOR_PILOTS 16000

/* A pass is shared evenly among units of at most frame_bits pixels, and a batch is whole units. */
typedef struct {
    size_t units, breadth;
    long channels;
    int digit_count;
    dsc_digit digits[DSC_MOST_DIGITS]; /* with the groups of one unit */
    size_t frames;                     /* of one channel of one unit */
} pass_cut;

static dsc_pass make_pass(const dsc_sample_format *format, dsc_pass_kind kind, long stride)
{
    const dsc_point origin = {kind == DSC_CENTRES || kind == DSC_ALONG_ROWS ? stride / 2 : 0,
                              kind == DSC_CENTRES || kind == DSC_ALONG_COLUMNS ? stride / 2 : 0};
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): passes end at a stride of 1
    const size_t columns = (size_t)((format->width - origin.x + stride - 1) / stride);
    const size_t rows = (size_t)((format->height - origin.y + stride - 1) / stride);
    return (dsc_pass){kind, DSC_ALL_ROWS, stride, origin, columns, columns * rows};
}

static dsc_pass first_pass(const dsc_plane_order *order)
{
    long stride = order->shape.is_420 ? 2 : 1;
    while (make_pass(&order->shape.format, DSC_COARSEST, stride).pixels > COARSEST_PIXELS)
        stride *= 2;
    return make_pass(&order->shape.format, DSC_COARSEST, stride);
}

static bool advance(const dsc_plane_order *order, dsc_pass *pass)
{
    const dsc_sample_format *format = &order->shape.format;
    if (pass->rows == DSC_PILOT_ROWS) {
        pass->rows = DSC_OTHER_ROWS;
        pass->pixels = make_pass(format, pass->kind, pass->stride).pixels - pass->pixels;
        return true;
    }
    const bool finer = pass->kind == DSC_ALONG_COLUMNS;
    *pass = make_pass(format, finer ? DSC_CENTRES : pass->kind + 1, pass->stride / (finer ? 2 : 1));
    if (!order->is_stream && pass->pixels >= FEWEST_PIXELS_FOR_PILOTS &&
        pass->pixels >= DSC_PILOT_SPACING * pass->columns && pass->stride == 2) {
        pass->rows = DSC_PILOT_ROWS;
        pass->pixels = pass->pixels / pass->columns / DSC_PILOT_SPACING * pass->columns;
    }
    return pass->stride > 1;
}

static size_t breadth_of(const dsc_plane_order *order)
{
    const size_t fitting = dsc_divide_up(BATCH_PIXELS, order->frame_bits);
    return fitting < WIDEST_BREADTH ? fitting : WIDEST_BREADTH;
}

size_t dsc_most_pixels_in_a_batch(const dsc_plane_order *order)
{
    const size_t most = breadth_of(order) * order->frame_bits;
    return most < dsc_pixel_count(&order->shape) ? most : dsc_pixel_count(&order->shape);
}

/* The highest planes are nearly known, and seldom in doubt together, so they always share one. */
static int planes_of_digit(const dsc_pass *pass, int digit)
{
    if (digit == 0 || pass->pixels < FEWEST_PIXELS_FOR_PAIRS)
        return DSC_WIDEST_DIGIT;
    return pass->pixels < FEWEST_PIXELS_FOR_SINGLE_PLANES ? 2 : 1;
}

static pass_cut cut_of(const dsc_plane_order *order, const dsc_pass *pass)
{
    const bool is_luma_only =
        order->shape.is_420 && pass->stride == 2 && pass->kind != DSC_COARSEST;
    pass_cut cut = {.units = dsc_divide_up(pass->pixels, order->frame_bits),
                    .breadth = breadth_of(order),
                    .channels = is_luma_only ? 1 : order->shape.format.channels};
    if (cut.units == 0)
        return cut;
    const size_t unit = dsc_divide_up(pass->pixels, cut.units);
    for (int left = 32 - __builtin_clz(dsc_top_level(&order->shape)); left > 0;) {
        const int wanted = planes_of_digit(pass, cut.digit_count);
        const int planes = wanted < left ? wanted : left;
        const size_t groups = dsc_divide_up(unit, order->frame_bits / (size_t)planes);
        left -= planes;
        cut.digits[cut.digit_count++] = (dsc_digit){left, planes, groups};
        cut.frames += groups;
    }
    return cut;
}

static size_t frames_of(const pass_cut *cut)
{
    return cut->units * (size_t)cut->channels * cut->frames;
}

dsc_status dsc_plane_order_frames(const dsc_plane_order *order, size_t *frames)
{
    DSC_TRY(dsc_check_range("frame_bits", (double)(long)order->frame_bits, DSC_MIN_FRAME_BITS,
                            DSC_MAX_FRAME_BITS));
    DSC_TRY(dsc_check_shape(&order->shape));
    dsc_pass pass = first_pass(order);
    *frames = 0;
    do {
        const pass_cut cut = cut_of(order, &pass);
        *frames += frames_of(&cut);
    } while (advance(order, &pass));
    return DSC_OK;
}

dsc_batch dsc_batch_of(const dsc_plane_order *order, size_t frame)
{
    dsc_batch batch = {.pass = first_pass(order)};
    pass_cut cut = cut_of(order, &batch.pass);
    while (frame >= batch.first_frame + frames_of(&cut)) {
        batch.first_frame += frames_of(&cut);
        advance(order, &batch.pass);
        cut = cut_of(order, &batch.pass);
    }
    const size_t frames_of_unit = (size_t)cut.channels * cut.frames;
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the pass holds this frame
    const size_t before = (frame - batch.first_frame) / frames_of_unit / cut.breadth * cut.breadth;
    const size_t units = cut.units - before < cut.breadth ? cut.units - before : cut.breadth;
    batch.first = batch.pass.pixels * before / cut.units;
    batch.pixels = batch.pass.pixels * (before + units) / cut.units - batch.first;
    batch.first_frame += before * frames_of_unit;

    batch.frames = units * cut.frames;
    batch.channel = (long)((frame - batch.first_frame) / batch.frames);
    batch.first_frame += (size_t)batch.channel * batch.frames;
    batch.digit_count = cut.digit_count;
    for (int digit = 0; digit < cut.digit_count; digit++) {
        batch.digits[digit] = cut.digits[digit];
        batch.digits[digit].groups *= units;
    }
    return batch;
}

dsc_group dsc_group_of(const dsc_batch *batch, size_t frame)
{
    size_t within = frame - batch->first_frame;
    int digit = 0;
    for (; within >= batch->digits[digit].groups; digit++)
        within -= batch->digits[digit].groups;
    const size_t groups = batch->digits[digit].groups;
    const size_t first = batch->pixels * within / groups;
    return (dsc_group){digit, first, batch->pixels * (within + 1) / groups - first};
}

void dsc_plane_order_split(const dsc_plane_order *order, const void *samples, size_t frame,
                           uint8_t *bits)
{
    const dsc_picture_shape shape = order->shape;
    const dsc_batch batch = dsc_batch_of(order, frame);
    const dsc_group group = dsc_group_of(&batch, frame);
    const dsc_digit digit = batch.digits[group.digit];
    for (size_t i = 0; i < group.count; i++) {
        const size_t index =
            dsc_sample_index(&shape, dsc_pixel_of(&batch, group.first + i), batch.channel);
        const unsigned level = dsc_level_of(&shape, dsc_sample_at(&shape, samples, index));
        const unsigned value = level >> digit.lowest_plane & ((1U << digit.planes) - 1);
        for (int bit = 0; bit < digit.planes; bit++)
            bits[(size_t)bit * group.count + i] =
                (value ^ value >> 1) >> (digit.planes - 1 - bit) & 1;
    }
    const size_t used = dsc_group_bits(&batch, group);
    memset(bits + used, 0, order->frame_bits - used);
}

dsc_status dsc_count_plane_frames(const dsc_sample_format *format, long frame_bits, size_t *frames)
{
    return dsc_plane_order_frames(
        &(dsc_plane_order){{.format = *format}, (size_t)frame_bits, false}, frames);
}

dsc_status dsc_split_planes(const dsc_sample_format *format, long frame_bits, const void *samples,
                            size_t frame, uint8_t *bits)
{
    size_t frames = 0;
    DSC_TRY(dsc_count_plane_frames(format, frame_bits, &frames));
    DSC_TRY(dsc_check_range("frame", (double)frame, 0, (double)frames - 1));
    dsc_plane_order_split(&(dsc_plane_order){{.format = *format}, (size_t)frame_bits, false},
                          samples, frame, bits);
    return DSC_OK;
}
