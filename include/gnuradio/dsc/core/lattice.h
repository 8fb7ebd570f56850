/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Floats that are whole numbers in disguise, such as readings that were rounded to a tenth, or
 * volts from a converter. A source model takes their levels, and corrections restore every bit. */
#ifndef DSC_CORE_LATTICE_H
#define DSC_CORE_LATTICE_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DSC_LATTICE_REACH (1 << 21)
#define DSC_MOST_CORRECTION_BYTES 10 /* for one sample */

/* Level k, which is at most DSC_LATTICE_REACH from 0, stands for (k + offset) / scale. */
typedef struct {
    int bytes; /* in a sample: 4 or 8 */
    double offset, scale;
} dsc_lattice;

/* Sets the offset and the scale. False unless nearly all samples lie on such a lattice. */
DSC_FUNCTION bool dsc_lattice_fit(dsc_lattice *lattice, const void *samples, size_t count);

/* The nearest level of each. A sample that has none, such as NaN, gets that of the one before. */
DSC_FUNCTION void dsc_lattice_levels(const dsc_lattice *lattice, const void *samples, size_t count,
                                     int32_t *levels);

/* Writes what the levels leave out, as `size` bytes that are nearly all 0 and so compress well. */
DSC_FUNCTION dsc_status dsc_lattice_corrections(const dsc_lattice *lattice, const void *samples,
                                                const int32_t *levels, size_t count,
                                                uint8_t *corrections, size_t *size);

/* Fails if a level is out of reach, or the corrections are not of so many samples. */
DSC_FUNCTION dsc_status dsc_lattice_restore(const dsc_lattice *lattice, const int32_t *levels,
                                            size_t count, const uint8_t *corrections, size_t size,
                                            void *samples);

#endif
