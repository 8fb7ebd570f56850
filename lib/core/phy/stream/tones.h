/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Narrowband interference: finds steady tones in a stream, and cancels them in a span of it.
 *
 * A tone's amplitude and phase are followed by the Kalman smoother and subtracted. That is a notch
 * filter as narrow as the tone is steady, which needs no time to settle at a span's ends. */
#ifndef DSC_PHY_STREAM_TONES_H
#define DSC_PHY_STREAM_TONES_H

#include "mapping/smoother.h"
#include "phy/dsp.h"

#include <stdint.h>

#define DSC_MOST_TONES 4

typedef struct {
    double frequency; /* turns per sample */
    int64_t seen;     /* the sample at which it last stood out */
} dsc_tone;

/* Start from {0}. */
typedef struct {
    size_t sps, size;
    int64_t next; /* the first sample of the next block to be examined */
    unsigned blocks;
    dsc_fft fft; /* the caller writes that block to its input */
    float *window, *powers, *prominence;
    double *power_before;
    dsc_smoother smoother;
    dsc_tone list[DSC_MOST_TONES]; /* the strongest first, of those that were found together */
    size_t count;
} dsc_tones;

dsc_status dsc_tones_init(dsc_tones *tones, int sps, size_t longest_span, dsc_pool *pool);

/* Moves on to the next block, which is some way further. */
void dsc_examine_block(dsc_tones *tones, bool is_silent);

void dsc_cancel_tones(const dsc_tones *tones, dsc_complex *span, size_t count);

#endif
