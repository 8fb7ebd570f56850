/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Several sides as one. It counts how often a bit was 1 under each pattern of the sides' bits, so
 * it learns how far to trust each, and when two only repeat each other. */
#ifndef DSC_SOURCES_BITS_SIDE_BLENDER_H
#define DSC_SOURCES_BITS_SIDE_BLENDER_H

#include <gnuradio/dsc/core/offer.h>

/* With six copies at a crossover of 0.05, a seventh saves under a hundredth of what is left. */
#define DSC_BLENDED_SIDES 6

/* Stretches of equal length, packed with the highest bit of each byte first. */
typedef struct {
    const uint8_t *own, *sides[DSC_MAX_SENDERS];
    size_t side_count, bytes;
} dsc_stretches;

typedef struct {
    size_t count, chosen[DSC_BLENDED_SIDES];
    /* For each pattern of those: a log-likelihood ratio, if the best pattern were certain. The
     * decoder finds how far that is from true, as it does a crossover. */
    float ratios[1 << DSC_BLENDED_SIDES];
} dsc_side_blender;

/* From decoded bits. With none, it takes a vote. Returns their entropy given the sides, for a bit.
 */
double dsc_blender_learn(dsc_side_blender *blender, const dsc_stretches *past);

/* For `count` bits, from bit `skipped` of the stretches on. */
void dsc_blend(const dsc_side_blender *blender, const dsc_stretches *present, size_t skipped,
               size_t count, float *ratios);

#endif
