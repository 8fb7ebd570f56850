/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame is cut into 16 windows that are worked on side by side, one in each lane. A row is one
 * step of all 16. This shape is part of the air format, whatever the CPU's vector width. */
#ifndef DSC_BASE_ROW_H
#define DSC_BASE_ROW_H

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

#define DSC_LANES 16

/* A number in each lane. */
typedef struct {
    alignas(64) float lane[DSC_LANES];
} dsc_row;

/* The same in fixed point: see base/fixed_point.h. */
typedef struct {
    alignas(32) int16_t lane[DSC_LANES];
} dsc_fixed_row;

/* Steps of 0.02 nat are too fine to cost a frame, and leave room for sums of 1,000 octaves. */
#define DSC_OCTAVE_BITS 5
#define DSC_OCTAVE (1 << DSC_OCTAVE_BITS)

/* A bit in each lane, with lane 0 lowest. */
typedef uint16_t dsc_word;

/* One row of a permutation: its lane l comes from lane (l + turn) % 16 of row `row`. */
typedef struct {
    uint32_t row;
    uint32_t turn;
} dsc_origin;

static inline dsc_word dsc_word_turn(dsc_word word, unsigned turn)
{
    return (dsc_word)((uint32_t)word * 0x10001U >> turn % DSC_LANES);
}

static inline unsigned dsc_opposite_turn(unsigned turn)
{
    return (DSC_LANES - turn) % DSC_LANES;
}

static inline size_t dsc_divide_up(size_t count, size_t group)
{
    return (count + group - 1) / group;
}

#endif
