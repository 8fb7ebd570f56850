/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The order in which a picture's bits are sent: coarse to fine, so that each sample has decoded
 * neighbours all round.
 *
 * A pass is a lattice of pixels. It is cut into batches, each sent channel by channel, then digit
 * by digit from the highest, then group by group. A digit is one bit plane or a few, Gray-coded.
 * One digit of one group is a frame. */
#ifndef DSC_SOURCES_PICTURE_PLANE_ORDER_H
#define DSC_SOURCES_PICTURE_PLANE_ORDER_H

#include "sources/picture/shape.h"

#define DSC_WIDEST_DIGIT 4
#define DSC_MOST_DIGITS 16

typedef struct {
    dsc_picture_shape shape;
    size_t frame_bits;
    bool is_stream; /* whose earlier pictures serve in place of pilot rows */
} dsc_plane_order;

typedef enum {
    DSC_COARSEST,
    DSC_CENTRES,
    DSC_ALONG_ROWS,
    DSC_ALONG_COLUMNS,
    DSC_PASS_KINDS
} dsc_pass_kind;

/* A still picture's large passes send one row in so many first, for the receiver to learn from. */
#define DSC_PILOT_SPACING 12
typedef enum { DSC_ALL_ROWS, DSC_PILOT_ROWS, DSC_OTHER_ROWS } dsc_pass_rows;

typedef struct {
    dsc_pass_kind kind;
    dsc_pass_rows rows;
    long stride; /* of its lattice; the nearest decoded pixels are half of that away */
    dsc_point origin;
    size_t columns, pixels;
} dsc_pass;

typedef struct {
    int lowest_plane, planes;
    size_t groups;
} dsc_digit;

typedef struct {
    dsc_pass pass;
    size_t first, pixels; /* of the pass */
    long channel;
    size_t first_frame, frames;
    int digit_count;
    dsc_digit digits[DSC_MOST_DIGITS];
} dsc_batch;

/* A frame holds the highest bit of that digit for each of these pixels of its batch, then the next
 * bit for each, and so on. */
typedef struct {
    int digit;
    size_t first, count;
} dsc_group;

/* Fails if the order is impossible. */
dsc_status dsc_plane_order_frames(const dsc_plane_order *order, size_t *frames);
size_t dsc_most_pixels_in_a_batch(const dsc_plane_order *order);

/* In these, `frame` must be one of the picture's. */
void dsc_plane_order_split(const dsc_plane_order *order, const void *samples, size_t frame,
                           uint8_t *bits);
dsc_batch dsc_batch_of(const dsc_plane_order *order, size_t frame);
dsc_group dsc_group_of(const dsc_batch *batch, size_t frame);

static inline size_t dsc_group_bits(const dsc_batch *batch, dsc_group group)
{
    return group.count * (size_t)batch->digits[group.digit].planes;
}

static inline dsc_point dsc_pixel_of(const dsc_batch *batch, size_t index)
{
    const dsc_pass *pass = &batch->pass;
    const uint32_t place = (uint32_t)(batch->first + index);
    const uint32_t row = place / (uint32_t)pass->columns;
    const uint32_t lattice_row = pass->rows == DSC_ALL_ROWS ? row
                                 : pass->rows == DSC_PILOT_ROWS
                                     ? (row + 1) * DSC_PILOT_SPACING - 1
                                     : row + row / (DSC_PILOT_SPACING - 1);
    return (dsc_point){pass->origin.x + (long)(place % (uint32_t)pass->columns) * pass->stride,
                       pass->origin.y + (long)lattice_row * pass->stride};
}

static inline bool dsc_begins_lattice(const dsc_batch *batch)
{
    return batch->first == 0 && batch->pass.rows != DSC_OTHER_ROWS;
}

#endif
