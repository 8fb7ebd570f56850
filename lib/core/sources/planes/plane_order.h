/* The order in which a picture's bits are sent: coarse to fine, so that each sample has decoded
 * neighbours all round.
 *
 * A pass is a lattice of pixels. It is cut into batches, each sent channel by channel, then plane
 * by plane from the highest, then group by group. One plane of one group is a frame. */
#ifndef DSC_SOURCES_PLANES_PLANE_ORDER_H
#define DSC_SOURCES_PLANES_PLANE_ORDER_H

#include <gnuradio/dsc/core/samples.h>

/* The breadth of the public functions, whose link has few frames under way. */
#define DSC_NARROW_BREADTH 3

typedef struct {
    dsc_sample_format format;
    size_t frame_bits;
    size_t breadth; /* the most groups in a batch: so many frames can be open side by side */
} dsc_plane_order;

typedef enum {
    DSC_COARSEST,
    DSC_CENTRES,
    DSC_ALONG_ROWS,
    DSC_ALONG_COLUMNS,
    DSC_PASS_KINDS
} dsc_pass_kind;

typedef struct {
    long x, y;
} dsc_point;

typedef struct {
    dsc_pass_kind kind;
    long stride; /* of its lattice; the nearest decoded pixels are half of that away */
    dsc_point origin;
    size_t columns, pixels;
} dsc_pass;

typedef struct {
    dsc_pass pass;
    size_t first, pixels; /* of the pass */
    long channel;
    size_t first_frame, groups;
} dsc_batch;

/* The bits of one frame: pixels of its batch. */
typedef struct {
    int plane;
    size_t first, count;
} dsc_group;

/* Fails if the order is impossible. */
dsc_status dsc_plane_order_frames(const dsc_plane_order *order, size_t *frames);

/* `frame` must be one of the picture's. */
void dsc_plane_order_split(const dsc_plane_order *order, const void *samples, size_t frame,
                           uint8_t *bits);
dsc_batch dsc_batch_of(const dsc_plane_order *order, size_t frame);
dsc_group dsc_group_of(const dsc_sample_format *format, const dsc_batch *batch, size_t frame);

static inline dsc_point dsc_pixel_of(const dsc_batch *batch, size_t index)
{
    const dsc_pass *pass = &batch->pass;
    return (dsc_point){
        pass->origin.x + (long)((batch->first + index) % pass->columns) * pass->stride,
        pass->origin.y + (long)((batch->first + index) / pass->columns) * pass->stride};
}

static inline size_t dsc_sample_index(const dsc_sample_format *format, dsc_point at, long channel)
{
    return (size_t)((at.y * format->width + at.x) * format->channels + channel);
}

static inline size_t dsc_sample_count(const dsc_sample_format *format)
{
    return (size_t)(format->width * format->height * format->channels);
}

/* Signed samples are sent, and kept, offset by half their range. */
static inline unsigned dsc_sign_offset(const dsc_sample_format *format)
{
    return (unsigned)format->is_signed << (format->depth - 1);
}

static inline uint16_t dsc_level_of(const dsc_sample_format *format, const void *samples,
                                    size_t index)
{
    return (uint16_t)(dsc_sign_offset(format) ^
                      (format->depth == 8 ? ((const uint8_t *)samples)[index]
                                          : ((const uint16_t *)samples)[index]));
}

#endif
