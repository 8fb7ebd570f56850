/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A picture's frames are of many sizes, and a code that is mostly padding wastes time and airtime.
 * So a scheme may give each frame the shortest code that holds it, on a scale that rises from 512
 * bits by eight steps to the octave. */
#ifndef DSC_HARQ_FRAME_LENGTHS_H
#define DSC_HARQ_FRAME_LENGTHS_H

#include <stddef.h>
#include <stdint.h>

/* Enough for DSC_MAX_OFFER_FRAME_BITS. */
#define DSC_LENGTH_STEPS 64

typedef struct {
    long longest;   /* frame_bits, which no code passes */
    uint64_t steps; /* a bit for each that some frame has; 0 if all take the longest code */
} dsc_frame_lengths;

static inline size_t dsc_bits_at_step(unsigned step)
{
    return (size_t)64 * (8 + step % 8) << step / 8;
}

static inline unsigned dsc_step_for(size_t bits)
{
    unsigned step = 0;
    while (step + 1 < DSC_LENGTH_STEPS && dsc_bits_at_step(step) < bits)
        step++;
    return step;
}

#endif
