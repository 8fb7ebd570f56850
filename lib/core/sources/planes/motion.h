/* Where each part of the picture lies in the side information, found from the pixels decoded so
 * far. The sender takes no part in it. */
#ifndef DSC_SOURCES_PLANES_MOTION_H
#define DSC_SOURCES_PLANES_MOTION_H

#include "base/pool.h"
#include "sources/planes/plane_order.h"

#define DSC_SUBPIXELS 4

typedef struct {
    dsc_sample_format format;
    uint16_t *side, *decoded;
} dsc_pictures;

typedef struct {
    const dsc_pictures *pictures;
    dsc_point block, blocks; /* the size of one, and how many there are */
    dsc_point *shifts;       /* in subpixels */
} dsc_motion;

/* The caller checks the pool. */
void dsc_motion_allocate(dsc_motion *motion, const dsc_pictures *pictures, dsc_pool *pool);
void dsc_motion_reset(const dsc_motion *motion);

/* From the pixels that come before `pass`. */
void dsc_motion_refine(const dsc_motion *motion, const dsc_pass *pass);

dsc_point dsc_shift_at(const dsc_motion *motion, dsc_point pixel);
float dsc_shifted_side(const dsc_pictures *pictures, dsc_point pixel, dsc_point shift,
                       long channel);

#endif
