#include "sources/planes/plane_order.h"

#include <gnuradio/dsc/core/code.h>

#include "base/fail.h"
#include "base/row.h"

#include <string.h>

#define MOST_COARSEST_PIXELS 512

dsc_status dsc_sample_type_from_name(const char *name, dsc_sample_format *format)
{
    static const char *const names[] = {"uint8", "int8", "uint16", "int16"};
    for (int i = 0; i < 4; i++) {
        if (strcmp(name, names[i]) == 0) {
            format->depth = i < 2 ? 8 : 16;
            format->is_signed = i % 2;
            return DSC_OK;
        }
    }
    return DSC_FAIL(DSC_INVALID, "sample_type must be uint8, int8, uint16 or int16, not '%.40s'",
                    name);
}

static dsc_pass make_pass(const dsc_sample_format *format, dsc_pass_kind kind, long stride)
{
    const dsc_point origin = {kind == DSC_CENTRES || kind == DSC_ALONG_ROWS ? stride / 2 : 0,
                              kind == DSC_CENTRES || kind == DSC_ALONG_COLUMNS ? stride / 2 : 0};
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): passes end at a stride of 1
    const size_t columns = (size_t)((format->width - origin.x + stride - 1) / stride);
    const size_t rows = (size_t)((format->height - origin.y + stride - 1) / stride);
    return (dsc_pass){kind, stride, origin, columns, columns * rows};
}

static dsc_pass first_pass(const dsc_sample_format *format)
{
    long stride = 1;
    while (make_pass(format, DSC_COARSEST, stride).pixels > MOST_COARSEST_PIXELS)
        stride *= 2;
    return make_pass(format, DSC_COARSEST, stride);
}

static bool advance(const dsc_sample_format *format, dsc_pass *pass)
{
    const bool finer = pass->kind == DSC_ALONG_COLUMNS;
    *pass = make_pass(format, finer ? DSC_CENTRES : pass->kind + 1, pass->stride / (finer ? 2 : 1));
    return pass->stride > 1;
}

static size_t frames_of(const dsc_sample_format *format, size_t frame_bits, const dsc_pass *pass)
{
    return dsc_divide_up(pass->pixels, frame_bits) * (size_t)(format->channels * format->depth);
}

dsc_status dsc_plane_order_frames(const dsc_plane_order *order, size_t *frames)
{
    const dsc_sample_format *format = &order->format;
    const long frame_bits = (long)order->frame_bits;
    DSC_TRY(
        dsc_check_range("frame_bits", (double)frame_bits, DSC_MIN_FRAME_BITS, DSC_MAX_FRAME_BITS));
    DSC_TRY(dsc_check_range("width", (double)format->width, 1, DSC_MAX_SAMPLES));
    DSC_TRY(dsc_check_range("height", (double)format->height, 1, DSC_MAX_SAMPLES));
    DSC_TRY(dsc_check_range("channels", (double)format->channels, 1, DSC_MAX_CHANNELS));
    DSC_TRY(dsc_check_range("the number of samples", (double)dsc_sample_count(format), 1,
                            DSC_MAX_SAMPLES));
    if (format->depth != 8 && format->depth != 16)
        return DSC_FAIL(DSC_INVALID, "depth must be 8 or 16, not %d", format->depth);
    dsc_pass pass = first_pass(format);
    *frames = 0;
    do
        *frames += frames_of(format, (size_t)frame_bits, &pass);
    while (advance(format, &pass));
    return DSC_OK;
}

dsc_status dsc_count_plane_frames(const dsc_sample_format *format, long frame_bits, size_t *frames)
{
    return dsc_plane_order_frames(
        &(dsc_plane_order){*format, (size_t)frame_bits, DSC_NARROW_BREADTH}, frames);
}

dsc_batch dsc_batch_of(const dsc_plane_order *order, size_t frame)
{
    const dsc_sample_format *format = &order->format;
    const size_t frame_bits = order->frame_bits;
    dsc_batch batch = {.pass = first_pass(format)};
    while (frame >= batch.first_frame + frames_of(format, frame_bits, &batch.pass)) {
        batch.first_frame += frames_of(format, frame_bits, &batch.pass);
        advance(format, &batch.pass);
    }
    const size_t frames_per_group = (size_t)(format->channels * format->depth);
    const size_t groups = dsc_divide_up(batch.pass.pixels, frame_bits);
    const size_t before =
        (frame - batch.first_frame) / frames_per_group / order->breadth * order->breadth;
    batch.groups = groups - before < order->breadth ? groups - before : order->breadth;
    batch.first = batch.pass.pixels * before / groups;
    batch.pixels = batch.pass.pixels * (before + batch.groups) / groups - batch.first;
    batch.first_frame += before * frames_per_group;

    const size_t frames_per_channel = batch.groups * (size_t)format->depth;
    batch.channel = (long)((frame - batch.first_frame) / frames_per_channel);
    batch.first_frame += (size_t)batch.channel * frames_per_channel;
    return batch;
}

dsc_group dsc_group_of(const dsc_sample_format *format, const dsc_batch *batch, size_t frame)
{
    const size_t within = frame - batch->first_frame;
    const size_t first = batch->pixels * (within % batch->groups) / batch->groups;
    const size_t end = batch->pixels * (within % batch->groups + 1) / batch->groups;
    return (dsc_group){format->depth - 1 - (int)(within / batch->groups), first, end - first};
}

void dsc_plane_order_split(const dsc_plane_order *order, const void *samples, size_t frame,
                           uint8_t *bits)
{
    const dsc_sample_format *format = &order->format;
    const dsc_batch batch = dsc_batch_of(order, frame);
    const dsc_group group = dsc_group_of(format, &batch, frame);
    for (size_t i = 0; i < group.count; i++) {
        const size_t index =
            dsc_sample_index(format, dsc_pixel_of(&batch, group.first + i), batch.channel);
        bits[i] = dsc_level_of(format, samples, index) >> group.plane & 1;
    }
    memset(bits + group.count, 0, order->frame_bits - group.count);
}

dsc_status dsc_split_planes(const dsc_sample_format *format, long frame_bits, const void *samples,
                            size_t frame, uint8_t *bits)
{
    size_t frames = 0;
    DSC_TRY(dsc_count_plane_frames(format, frame_bits, &frames));
    DSC_TRY(dsc_check_range("frame", (double)frame, 0, (double)frames - 1));
    dsc_plane_order_split(&(dsc_plane_order){*format, (size_t)frame_bits, DSC_NARROW_BREADTH},
                          samples, frame, bits);
    return DSC_OK;
}
