#include "sources/planes/motion.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK 8L
#define WIDEST_STRIDE 8 /* coarser lattices hold too little of a block */
#define SEARCH_RANGE 24L
#define MOST_STEPS 8

/* A shift must match this much better than the one it replaces. */
#define LEAST_GAIN 0.97F

typedef struct {
    const dsc_pictures *pictures;
    dsc_point low, high; /* the window, on the lattice */
    long stride;
    bool has_centres;
    dsc_point best;
    float least_mismatch;
} search;

static long within(long value, long low, long high)
{
    return value < low ? low : value > high ? high : value;
}

void dsc_motion_allocate(dsc_motion *motion, const dsc_pictures *pictures, dsc_pool *pool)
{
    const dsc_sample_format *format = &pictures->format;
    motion->pictures = pictures;
    motion->block = (dsc_point){format->height == 1 ? 64 * BLOCK : BLOCK, BLOCK};
    motion->blocks =
        (dsc_point){(format->width - 1) / motion->block.x + 1, (format->height - 1) / BLOCK + 1};
    motion->shifts = DSC_TAKE(pool, dsc_point, (size_t)(motion->blocks.x * motion->blocks.y));
}

void dsc_motion_reset(const dsc_motion *motion)
{
    memset(motion->shifts, 0, (size_t)(motion->blocks.x * motion->blocks.y) * sizeof(dsc_point));
}

dsc_point dsc_shift_at(const dsc_motion *motion, dsc_point pixel)
{
    return motion->shifts[pixel.y / BLOCK * motion->blocks.x + pixel.x / motion->block.x];
}

float dsc_shifted_side(const dsc_pictures *pictures, dsc_point pixel, dsc_point shift, long channel)
{
    const dsc_sample_format *format = &pictures->format;
    const size_t x =
        (size_t)within(DSC_SUBPIXELS * pixel.x + shift.x, 0, DSC_SUBPIXELS * (format->width - 1));
    const size_t y =
        (size_t)within(DSC_SUBPIXELS * pixel.y + shift.y, 0, DSC_SUBPIXELS * (format->height - 1));
    const uint16_t *at =
        pictures->side +
        dsc_sample_index(format, (dsc_point){(long)(x / DSC_SUBPIXELS), (long)(y / DSC_SUBPIXELS)},
                         channel);
    const int across = (int)(x % DSC_SUBPIXELS);
    const int down = (int)(y % DSC_SUBPIXELS);
    if (across == 0 && down == 0)
        return *at;
    const long right = across ? format->channels : 0;
    const uint16_t *below = at + (down ? format->width * format->channels : 0);
    const int upper = DSC_SUBPIXELS * at[0] + across * (at[right] - at[0]);
    const int lower = DSC_SUBPIXELS * below[0] + across * (below[right] - below[0]);
    return (float)(DSC_SUBPIXELS * upper + down * (lower - upper)) /
           (DSC_SUBPIXELS * DSC_SUBPIXELS);
}

static float miss_at(const dsc_pictures *pictures, dsc_point pixel, dsc_point shift)
{
    return fabsf((float)pictures->decoded[dsc_sample_index(&pictures->format, pixel, 0)] -
                 dsc_shifted_side(pictures, pixel, shift, 0));
}

static void try_shift(search *self, dsc_point shift)
{
    const long half = self->stride / 2;
    const float bound = LEAST_GAIN * self->least_mismatch;
    float mismatch = 0;
    for (long y = self->low.y; y <= self->high.y && mismatch < bound; y += self->stride) {
        for (long x = self->low.x; x <= self->high.x; x += self->stride) {
            mismatch += miss_at(self->pictures, (dsc_point){x, y}, shift);
            if (self->has_centres && x + half <= self->high.x && y + half <= self->high.y)
                mismatch += miss_at(self->pictures, (dsc_point){x + half, y + half}, shift);
        }
    }
    if (mismatch < bound) {
        self->best = shift;
        self->least_mismatch = mismatch;
    }
}

static void try_around(search *self, dsc_point centre, long step, long steps)
{
    const long rows = self->pictures->format.height > 1 ? steps : 0;
    for (long y = -rows; y <= rows; y++)
        for (long x = -steps; x <= steps; x++)
            if (x != 0 || y != 0)
                try_shift(self, (dsc_point){centre.x + x * step, centre.y + y * step});
}

static void descend(search *self, long step)
{
    for (int i = 0; i < MOST_STEPS; i++) {
        const float before = self->least_mismatch;
        try_around(self, self->best, step, 1);
        if (self->least_mismatch == before)
            break;
    }
}

static search search_of(const dsc_motion *motion, const dsc_pass *pass, dsc_point block)
{
    const dsc_sample_format *format = &motion->pictures->format;
    const long stride = pass->stride;
    const long margin = 3 * stride / 2 + 1;
    const dsc_point corner = {block.x * motion->block.x, block.y * BLOCK};
    return (search){motion->pictures,
                    {within(corner.x - margin, 0, format->width) / stride * stride,
                     within(corner.y - margin, 0, format->height) / stride * stride},
                    {within(corner.x + motion->block.x + margin - 1, 0, format->width - 1),
                     within(corner.y + BLOCK + margin - 1, 0, format->height - 1)},
                    stride,
                    pass->kind != DSC_CENTRES,
                    {0, 0},
                    INFINITY};
}

static dsc_point refine_block(const dsc_motion *motion, const dsc_pass *pass, dsc_point block)
{
    search self = search_of(motion, pass, block);
    try_shift(&self, (dsc_point){0, 0});
    static const dsc_point beside[] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    for (size_t i = 0; i < sizeof beside / sizeof *beside; i++) {
        const dsc_point shift =
            motion
                ->shifts[within(block.y + beside[i].y, 0, motion->blocks.y - 1) * motion->blocks.x +
                         within(block.x + beside[i].x, 0, motion->blocks.x - 1)];
        if (shift.x != self.best.x || shift.y != self.best.y)
            try_shift(&self, shift);
    }
    /* Neighbours hand on what they find, so only some blocks search far. */
    const long step = motion->pictures->format.height > 1 ? 3 : 1;
    if (pass->stride == WIDEST_STRIDE && block.x % 4 == 0 && block.y % 4 == 0)
        try_around(&self, (dsc_point){0, 0}, step * DSC_SUBPIXELS, SEARCH_RANGE / step);
    for (long size = DSC_SUBPIXELS; size >= pass->stride / 2; size /= 2)
        descend(&self, size);
    return self.best;
}

void dsc_motion_refine(const dsc_motion *motion, const dsc_pass *pass)
{
    if (pass->stride > WIDEST_STRIDE || pass->kind == DSC_COARSEST ||
        pass->kind == DSC_ALONG_COLUMNS)
        return;
    for (long y = 0; y < motion->blocks.y; y++)
        for (long x = 0; x < motion->blocks.x; x++)
            motion->shifts[y * motion->blocks.x + x] =
                refine_block(motion, pass, (dsc_point){x, y});
}
