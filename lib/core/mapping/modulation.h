/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The constellations of bit-interleaved coded modulation (BICM): Gray ones, and shaped ones whose
 * points crowd toward the centre as a Gaussian's would. */
#ifndef DSC_MAPPING_MODULATION_H
#define DSC_MAPPING_MODULATION_H

#include "mapping/constellation.h"

#include <stddef.h>
#include <stdint.h>

/* The air formats depend on these numbers. */
typedef enum {
    DSC_NO_MODULATION,
    DSC_BPSK,
    DSC_QPSK,
    DSC_8PSK,
    DSC_16QAM,
    DSC_32QAM,
    DSC_64QAM,
    DSC_256QAM,
    DSC_1024QAM,
    DSC_SHAPED_16QAM,
    DSC_SHAPED_64QAM,
    DSC_SHAPED_256QAM,
    DSC_SHAPED_1024QAM,
    DSC_MODULATIONS
} dsc_modulation;

#define DSC_MOST_LABEL_BITS 10

/* Such as "qpsk" or "shaped-64qam", in either case. */
dsc_status dsc_modulation_from_name(const char *name, dsc_modulation *modulation);

unsigned dsc_modulation_bits(dsc_modulation modulation);
dsc_constellation dsc_constellation_of(dsc_modulation modulation);

static inline bool dsc_is_shaped(dsc_modulation modulation)
{
    return modulation >= DSC_SHAPED_16QAM;
}

/* The one with as many points, evenly spaced. */
dsc_modulation dsc_uniform_of(dsc_modulation modulation);
/* The way back, or DSC_NO_MODULATION if that size has no shaped one. */
dsc_modulation dsc_shaped_of(dsc_modulation uniform);

/* A shaped constellation is symmetric about both axes, and these are the rest of it, on any scale.
 * Up to 64 points, they are I and Q of each point of the first quadrant, in the order of their
 * labels. Beyond that I and Q are chosen apart, and they are the positive levels, from 0 outward.
 */
#define DSC_SHAPE_COORDINATES 32
typedef struct {
    int coordinates[DSC_SHAPE_COORDINATES];
} dsc_shape;

bool dsc_is_by_axis(dsc_modulation modulation);
dsc_constellation dsc_constellation_with(dsc_modulation shaped, const dsc_shape *shape);

/* A label is a byte. One of more bits takes two: the label of I, and then that of Q. */
static inline size_t dsc_label_bytes(unsigned bits)
{
    return bits > 8 ? 2 : 1;
}

/* `count` is of symbols. A label that the modulation does not have gives 0. */
void dsc_map_labels(dsc_modulation modulation, const uint8_t *labels, size_t count,
                    dsc_complex *symbols);

#endif
