/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/picture/motion.h"

#include "base/row.h"

#include <string.h>

#define WIDEST_STRIDE 8  /* coarser lattices hold too little of a block */
#define SOUND_BLOCK 512L /* a delay changes slowly */
#define MOST_STEPS 6

/* A shift must leave at most this share of the mismatch of the one it replaces. The best of
 * thousands is good by chance too, so it must do better. */
#define LEAST_GAIN 0.97F
#define LEAST_FAR_GAIN 0.75F
/* In levels for each pixel. Rounding alone leaves a third. */
#define GOOD_MATCH 0.4F
/* Neighbours hand on what they find, so only one block in so many, each way, searches far. A band
 * of so many rows of blocks is searched on its own. */
#define FAR_SPACING 4

/* One pass's search, and the moving that follows it. */
typedef struct {
    const dsc_motion_field *field;
    const dsc_canvas *canvas;
    const dsc_pass *pass;
    long channels; /* that are still to be decoded */
} pursuit;

typedef struct {
    const dsc_motion_kernels *kernels;
    dsc_raster side;
    dsc_template wanted;
    dsc_shift best;
    float least_mismatch;
} search;

dsc_motion_field dsc_motion_make(const dsc_picture_shape *shape, dsc_isa isa, dsc_pool *pool)
{
    const dsc_sample_format *format = &shape->format;
    const dsc_point block = {format->height == 1 ? SOUND_BLOCK : DSC_BLOCK, DSC_BLOCK};
    const dsc_point blocks = {(format->width - 1) / block.x + 1,
                              (format->height - 1) / block.y + 1};
    dsc_shift *shifts = DSC_TAKE(pool, dsc_shift, (size_t)(blocks.x * blocks.y));
    return (dsc_motion_field){DSC_KERNELS_FOR(dsc_motion, isa),
                              block,
                              blocks,
                              shifts,
                              DSC_TAKE(pool, dsc_shift, (size_t)(blocks.x * blocks.y)),
                              0};
}

void dsc_motion_reset(const dsc_motion_field *field)
{
    memset(field->shifts, 0, (size_t)(field->blocks.x * field->blocks.y) * sizeof(dsc_shift));
}

static long place_of(const dsc_motion_field *field, long x, long y)
{
    return dsc_within(y, 0, field->blocks.y - 1) * field->blocks.x +
           dsc_within(x, 0, field->blocks.x - 1);
}

static dsc_shift shift_of(const dsc_motion_field *field, long x, long y)
{
    return field->shifts[place_of(field, x, y)];
}

/* Another thread may be searching another band. */
static dsc_shift shift_beside(const dsc_motion_field *field, dsc_point block, dsc_point step)
{
    const long y = dsc_within(block.y + step.y, 0, field->blocks.y - 1);
    const bool is_in_band = y / FAR_SPACING == block.y / FAR_SPACING;
    return (is_in_band ? field->shifts : field->earlier)[place_of(field, block.x + step.x, y)];
}

static dsc_raster raster_of(const dsc_canvas *canvas, float *planes, long channel)
{
    return (dsc_raster){dsc_plane(canvas, planes, channel), canvas->shape.format.width,
                        canvas->shape.format.height};
}

/* The sparser the decoded pixels, the wider the margin round the block. */
static void cut_template(const dsc_motion_field *field, dsc_raster decoded, long stride,
                         dsc_point block, dsc_template *wanted)
{
    const long margin = stride == 2 ? 4 : stride == 4 ? 12 : 20;
    const long top = block.y * field->block.y - margin;
    const long end = dsc_within(top + field->block.y + 2 * margin, 0, decoded.height);
    wanted->left = block.x * field->block.x - margin;
    wanted->width = (long)dsc_divide_up((size_t)(field->block.x + 2 * margin), 16) * 16;
    wanted->rows = 0;
    wanted->pixels = 0;
    const long right = dsc_within(wanted->left + field->block.x + 2 * margin, 0, decoded.width);
    for (long y = (dsc_within(top, 0, end) + stride - 1) & -stride; y < end; y += stride) {
        float *values = wanted->values + wanted->rows * wanted->width;
        float *weights = wanted->weights + wanted->rows * wanted->width;
        memset(values, 0, (size_t)wanted->width * sizeof *values);
        memset(weights, 0, (size_t)wanted->width * sizeof *weights);
        const long first = (dsc_within(wanted->left, 0, right) + stride - 1) & -stride;
        for (long x = first; x < right; x += stride) {
            values[x - wanted->left] = decoded.at[y * decoded.width + x];
            weights[x - wanted->left] = 1;
            wanted->pixels++;
        }
        wanted->row_numbers[wanted->rows++] = y;
    }
}

static bool is_same(dsc_shift a, dsc_shift b)
{
    return a.x == b.x && a.y == b.y;
}

static bool is_good(const search *self)
{
    return self->least_mismatch <= GOOD_MATCH * self->wanted.pixels;
}

static void try_shift(search *self, dsc_shift shift)
{
    if (is_same(shift, self->best))
        return;
    const float mismatch = self->kernels->mismatch(&self->wanted, self->side, shift);
    if (mismatch < LEAST_GAIN * self->least_mismatch) {
        self->best = shift;
        self->least_mismatch = mismatch;
    }
}

static void search_far(search *self)
{
    dsc_shift found = {0};
    const float mismatch = self->kernels->search_far(&self->wanted, self->side, &found);
    if (mismatch < LEAST_FAR_GAIN * self->least_mismatch) {
        self->best = found;
        self->least_mismatch = mismatch;
    }
}

static void descend(search *self, int32_t step)
{
    for (int i = 0; i < MOST_STEPS; i++) {
        const dsc_shift from = self->best;
        for (int32_t change = -step; change <= step; change += 2 * step) {
            try_shift(self, (dsc_shift){from.x + change, from.y});
            if (self->side.height > 1)
                try_shift(self, (dsc_shift){from.x, from.y + change});
        }
        if (is_same(from, self->best))
            break;
    }
}

static void search_block(search *self, const dsc_motion_field *field, long stride, dsc_point block)
{
    static const dsc_point beside[] = {{0, 0}, {-1, 0}, {0, -1}, {1, 0}, {0, 1}, {2, 2}, {-2, 2}};
    self->best = (dsc_shift){0, 0};
    self->least_mismatch = self->kernels->mismatch(&self->wanted, self->side, self->best);
    for (size_t i = 0; i < sizeof beside / sizeof *beside && !is_good(self); i++)
        try_shift(self, shift_beside(field, block, beside[i]));
    if (is_good(self))
        return;
    if (stride == field->first_stride && block.x % FAR_SPACING == 0 && block.y % FAR_SPACING == 0)
        search_far(self);
    const int32_t finest = (int32_t)stride / 2;
    for (int32_t step = stride == 2 ? DSC_SUBPIXELS / 2 : DSC_SUBPIXELS; step >= finest; step /= 2)
        descend(self, step);
}

static void search_bands(void *context, size_t first, size_t end)
{
    const pursuit *task = context;
    const dsc_motion_field *field = task->field;
    const dsc_raster decoded = raster_of(task->canvas, task->canvas->value, 0);
    search self = {.kernels = field->kernels,
                   .side = raster_of(task->canvas, task->canvas->side, 0)};
    for (long y = (long)first * FAR_SPACING; y < (long)end * FAR_SPACING && y < field->blocks.y;
         y++) {
        for (long x = 0; x < field->blocks.x; x++) {
            const dsc_point block = {x, y};
            cut_template(field, decoded, task->pass->stride, block, &self.wanted);
            search_block(&self, field, task->pass->stride, block);
            field->shifts[place_of(field, x, y)] = self.best;
        }
    }
}

/* Overlapped block motion compensation, which leaves no edges between the blocks. */
static void move_row(const dsc_motion_field *field, long y, dsc_raster side, float *moved)
{
    for (long x = -1; x < field->blocks.x; x++) {
        const dsc_shift shifts[4] = {shift_of(field, x, y), shift_of(field, x + 1, y),
                                     shift_of(field, x, y + 1), shift_of(field, x + 1, y + 1)};
        const dsc_point corner = {x * field->block.x + field->block.x / 2,
                                  y * field->block.y + field->block.y / 2};
        field->kernels->move_cell(side, corner, field->block, shifts, moved);
    }
}

static void move_rows(void *context, size_t first, size_t end)
{
    const pursuit *task = context;
    const dsc_canvas *canvas = task->canvas;
    for (long y = (long)first - 1; y < (long)end - 1; y++) {
        for (long channel = 0; channel < task->channels; channel++) {
            move_row(task->field, y, raster_of(canvas, canvas->side, channel),
                     dsc_plane(canvas, canvas->moved, channel));
            if (canvas->has_memory)
                move_row(task->field, y, raster_of(canvas, canvas->memory, channel),
                         dsc_plane(canvas, canvas->moved_memory, channel));
        }
    }
}

void dsc_motion_follow(dsc_motion_field *field, const dsc_canvas *canvas, const dsc_pass *pass,
                       dsc_thread_pool *thread_pool)
{
    const dsc_picture_shape *shape = &canvas->shape;
    /* A single row has no centres. */
    const bool is_due =
        pass->stride <= WIDEST_STRIDE &&
        pass->kind == (shape->format.height > pass->stride / 2 ? DSC_CENTRES : DSC_ALONG_ROWS);
    const bool is_luma_only = shape->is_420 && is_due && pass->stride == 2;
    pursuit task = {field, canvas, pass, is_luma_only ? 1 : shape->format.channels};
    const size_t rows = (size_t)field->blocks.y;
    if (is_due) {
        memcpy(field->earlier, field->shifts, rows * (size_t)field->blocks.x * sizeof(dsc_shift));
        dsc_thread_pool_share(thread_pool, dsc_divide_up(rows, FAR_SPACING), 1, search_bands,
                              &task);
    } else if (pass->kind == DSC_COARSEST) {
        field->first_stride = dsc_within(pass->stride, 0, WIDEST_STRIDE);
    } else {
        return;
    }
    dsc_thread_pool_share(thread_pool, rows + 1, 2 * (size_t)FAR_SPACING, move_rows, &task);
}
