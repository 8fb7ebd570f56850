/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The fixed sequences of an air format: its scrambler and its beacons.
 *
 * A beacon is a preamble with the header inside: a chirp, and then the header's symbols among
 * evenly spread pilots. */
#ifndef DSC_PHY_PATTERNS_H
#define DSC_PHY_PATTERNS_H

#include "base/complex.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    DSC_MOST_SHAPES = 4,
    DSC_LARGEST_SHIFT = 42, /* of the longest chirp, at the largest carrier offset */
    DSC_LONGEST_BEACON = 888,
    DSC_LONGEST_CELL = 44,
    DSC_SCRAMBLER_PERIOD = 1 << 14,
};

/* The carrier offset that a receiver searches, over the symbol rate. */
#define DSC_LARGEST_OFFSET 0.25

/* How a burst reaches the receiver. */
typedef struct {
    double frequency; /* turns per symbol, once any mirroring is undone */
    bool is_mirrored; /* I and Q are exchanged */
} dsc_tuning;

typedef struct {
    size_t chirp, data, length; /* symbols */
    bool falls;                 /* its chirp does */
    size_t scrambler_start;
} dsc_beacon_shape;

/* How many symbols later a carrier offset makes its chirp seem. */
static inline double dsc_chirp_shift(const dsc_beacon_shape *shape, double frequency)
{
    return (shape->falls ? frequency : -frequency) * (double)shape->chirp;
}

typedef struct {
    size_t count;
    dsc_beacon_shape shapes[DSC_MOST_SHAPES];
    dsc_complex known[DSC_MOST_SHAPES][DSC_LONGEST_BEACON]; /* with 0 for the header */
    dsc_complex scrambler[DSC_SCRAMBLER_PERIOD + DSC_LONGEST_CELL];
} dsc_burst_patterns;

void dsc_patterns_init(dsc_burst_patterns *patterns, const dsc_beacon_shape *shapes, size_t count);

/* All the symbols of a beacon that carries `data`. */
void dsc_fill_beacon(const dsc_burst_patterns *patterns, int shape, const dsc_complex *data,
                     dsc_complex *symbols);
/* The way back, with each symbol multiplied by `factor`. */
void dsc_beacon_data(const dsc_burst_patterns *patterns, int shape, const dsc_complex *symbols,
                     dsc_complex factor, dsc_complex *data);

/* What multiplies the cell that begins `place` symbols into the payload, pilots counted. */
const dsc_complex *dsc_cell_scrambler(const dsc_burst_patterns *patterns, size_t place);

/* Correlation over `known` symbols, as a multiple of their mean power, that noise reaches with
 * probability exp(-exponent). It cannot pass `known`, so short patterns need less. */
static inline double dsc_correlation_threshold(size_t known, double exponent)
{
    return (double)known * -expm1(-exponent / (double)(known - 1));
}

#endif
