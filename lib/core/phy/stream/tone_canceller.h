/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tone canceller: detects steady narrowband interferers in a stream, and subtracts them from a
 * span of it.
 *
 * The Kalman smoother tracks each tone's amplitude and phase. This acts as a notch filter whose
 * width adapts to the tone's stability, with no transient at a span's ends. */
#ifndef DSC_PHY_STREAM_TONE_CANCELLER_H
#define DSC_PHY_STREAM_TONE_CANCELLER_H

#include "mapping/smoother.h"
#include "phy/dsp.h"

#include <stdint.h>

/* Each tone costs another pass over every span that is read. */
#define DSC_MOST_TONES 4

typedef struct {
    double frequency; /* cycles per sample */
    int64_t seen;     /* the sample at which it was last detected */
} dsc_tone;

/* Start from {0}. */
typedef struct {
    size_t sps, size;
    int64_t next;    /* the first sample of the next block to be examined */
    unsigned blocks; /* blocks in the average of `prominence` */
    dsc_fft fft;     /* the caller writes the block at `next` to its input */
    float *window, *powers, *prominence;
    double *power_before;
    dsc_smoother smoother;
    dsc_tone list[DSC_MOST_TONES]; /* those detected in one block are added strongest first */
    size_t count;
} dsc_tone_canceller;

dsc_status dsc_tone_canceller_init(dsc_tone_canceller *canceller, int sps, size_t longest_span,
                                   dsc_pool *pool);

/* Looks for tones in the block in `fft.in`, and advances `next`. Blocks are not contiguous: most
 * samples are skipped. */
void dsc_examine_block(dsc_tone_canceller *canceller, bool is_silent);

void dsc_cancel_tones(const dsc_tone_canceller *canceller, dsc_complex *span, size_t count);

#endif
