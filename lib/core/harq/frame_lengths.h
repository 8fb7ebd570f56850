/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The set of code block lengths. A picture's frames have many sizes, and padding wastes decoding
 * time and airtime. So a scheme may give each frame the shortest code that holds it, from a scale
 * that starts at 512 bits and has eight steps to the octave. */
#ifndef DSC_HARQ_FRAME_LENGTHS_H
#define DSC_HARQ_FRAME_LENGTHS_H

#include <stddef.h>
#include <stdint.h>

/* Enough for DSC_MAX_OFFER_FRAME_BITS. */
#define DSC_LENGTH_STEPS 64

typedef struct {
    long longest;   /* frame_bits, the upper limit */
    uint64_t steps; /* bit mask of the steps in use; 0 if all frames take the longest code */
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
