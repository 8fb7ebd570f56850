/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The fixed sequences of an air format: its scrambler and its preambles.
 *
 * A preamble contains the header. It is a chirp, and then the header's symbols among evenly spaced
 * pilots. An air format has several shapes of preamble, told apart by their chirps. */
#ifndef DSC_PHY_PATTERNS_H
#define DSC_PHY_PATTERNS_H

#include "base/complex.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    DSC_MOST_SHAPES = 4,          /* one for each control MCS of air format 3 */
    DSC_LARGEST_SHIFT = 42,       /* symbols: the longest chirp, 168, times DSC_LARGEST_OFFSET */
    DSC_LONGEST_PREAMBLE = 888,   /* symbols, in control MCS 0 */
    DSC_LONGEST_PILOT_BLOCK = 44, /* symbols, in air format 1 */
    DSC_SCRAMBLER_PERIOD = 1 << 14,
};

/* The largest carrier offset that a receiver searches, as a fraction of the symbol rate. */
#define DSC_LARGEST_OFFSET 0.25

/* A received burst's carrier offset and spectral inversion. */
typedef struct {
    double frequency; /* cycles per symbol, once any inversion is undone */
    bool is_mirrored; /* I and Q are exchanged */
} dsc_tuning;

typedef struct {
    size_t chirp, data, length; /* symbols in the chirp, the header and the whole preamble */
    bool falls;                 /* a down-chirp */
    size_t scrambler_start;
} dsc_preamble_shape;

/* A carrier offset shifts a chirp's correlation peak in time. Returns that delay, in symbols. */
static inline double dsc_chirp_shift(const dsc_preamble_shape *shape, double frequency)
{
    return (shape->falls ? frequency : -frequency) * (double)shape->chirp;
}

typedef struct {
    size_t count;
    dsc_preamble_shape shapes[DSC_MOST_SHAPES];
    dsc_complex known[DSC_MOST_SHAPES][DSC_LONGEST_PREAMBLE]; /* 0 at header symbols */
    /* One period and then its start again, so that no pilot block has to wrap round. */
    dsc_complex scrambler[DSC_SCRAMBLER_PERIOD + DSC_LONGEST_PILOT_BLOCK];
} dsc_burst_patterns;

void dsc_patterns_init(dsc_burst_patterns *patterns, const dsc_preamble_shape *shapes,
                       size_t count);

/* Writes a whole preamble, with the header symbols `data` scrambled into their places. */
void dsc_fill_preamble(const dsc_burst_patterns *patterns, int shape, const dsc_complex *data,
                       dsc_complex *symbols);
/* Extracts and descrambles a preamble's header symbols, and multiplies each by `factor`. */
void dsc_preamble_data(const dsc_burst_patterns *patterns, int shape, const dsc_complex *symbols,
                       dsc_complex factor, dsc_complex *data);

/* The scrambler values for the pilot block that begins `place` symbols into the payload, counting
 * pilots. */
const dsc_complex *dsc_block_scrambler(const dsc_burst_patterns *patterns, size_t place);

/* The CFAR threshold on |correlation|^2 / energy over `known` symbols, which noise exceeds with
 * probability exp(-exponent). That ratio is at most `known`, so the threshold is lower for short
 * sequences. */
static inline double dsc_correlation_threshold(size_t known, double exponent)
{
    return (double)known * -expm1(-exponent / (double)(known - 1));
}

#endif
