/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The recent past of a stream, at the modem's own sample rate and addressed by sample number. */
#ifndef DSC_PHY_STREAM_SAMPLE_STORE_H
#define DSC_PHY_STREAM_SAMPLE_STORE_H

#include "phy/stream/resampler.h"
#include "phy/stream/tones.h"

/* Start from {0}. */
typedef struct {
    double sample_step; /* samples of the stream for each of the store's */
    dsc_resampler resampler;
    dsc_complex *samples;
    size_t capacity;
    int64_t first, end;
    uint64_t bad_samples; /* that were not finite, and became 0 */
    dsc_tones tones;
} dsc_sample_store;

/* A DC offset is measured from this many samples before a span too. In a short burst alone, the
 * signal's own mean would be taken for one. */
#define DSC_OFFSET_LEAD 512

/* For a past of up to `symbols`, of a stream with `sps` samples in each. */
dsc_status dsc_store_init(dsc_sample_store *store, double sps, size_t symbols, dsc_pool *pool);
void dsc_store_release(const dsc_sample_store *store);

/* Grows by at most `room`, and returns how many of the stream's samples that took. */
size_t dsc_store_push(dsc_sample_store *store, const dsc_complex *samples, size_t count,
                      size_t room);
/* Adds what the resampler still holds back. */
void dsc_store_close(dsc_sample_store *store);

void dsc_store_forget_before(dsc_sample_store *store, int64_t sample);

/* Copies a span without its DC offset and tones, and with its power set to 1, so that none of those
 * matters further on. What the store does not hold is 0. False if it is all silence. */
bool dsc_store_fetch(const dsc_sample_store *store, int64_t first, size_t count, dsc_complex *span);

/* Whether a span shows that the radio's converter clips: by flat tops, or by coming too near to
 * `full_scale`, unless that is 0. */
bool dsc_store_is_clipped(const dsc_sample_store *store, int64_t first, size_t count,
                          double full_scale);

#endif
