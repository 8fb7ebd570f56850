/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Constellations of unit mean energy, and their labels. */
#ifndef DSC_MAPPING_CONSTELLATION_H
#define DSC_MAPPING_CONSTELLATION_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>

#define DSC_MAX_POINTS 64

/* If it is by axis, I and Q each carry half of a label, I the lower. The points are then the real
 * levels of one axis, so 1024QAM is demapped as twice 32. */
typedef struct {
    const char *name;
    unsigned size;
    dsc_complex points[DSC_MAX_POINTS];
    bool is_by_axis;
} dsc_constellation;

/* BPSK, QPSK, 8PSK, 16QAM or 32QAM, for 1 to 5 bits. The higher a label bit, the further apart
 * the points that it tells apart. */
dsc_constellation dsc_set_partitioned(unsigned bits);

/* The same points, labelled so that neighbours differ in one bit, as far as 32QAM allows. */
dsc_constellation dsc_gray(unsigned bits);

static inline unsigned dsc_axes_of(const dsc_constellation *constellation)
{
    return constellation->is_by_axis ? 2 : 1;
}

/* What the demapper gives for a symbol: those of each point, or of I's levels and then of Q's. */
static inline unsigned dsc_likelihoods_of(const dsc_constellation *constellation)
{
    return dsc_axes_of(constellation) * constellation->size;
}

static inline dsc_complex dsc_point_of(const dsc_constellation *constellation, unsigned label)
{
    const dsc_complex *points = constellation->points;
    if (!constellation->is_by_axis)
        return points[label];
    return (dsc_complex){points[label & (constellation->size - 1)].re,
                         points[label >> __builtin_ctz(constellation->size)].re};
}

#endif
