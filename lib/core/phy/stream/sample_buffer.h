/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The receive sample buffer: a stream's recent samples, resampled to the modem's rate and addressed
 * by absolute sample number. Reading a span removes its DC offset and tones, and normalises its
 * power. */
#ifndef DSC_PHY_STREAM_SAMPLE_BUFFER_H
#define DSC_PHY_STREAM_SAMPLE_BUFFER_H

#include "phy/stream/resampler.h"
#include "phy/stream/tone_canceller.h"

/* Start from {0}. */
typedef struct {
    double sample_step; /* input samples for each buffered sample */
    dsc_resampler resampler;
    dsc_complex *samples;
    size_t capacity;
    int64_t first, end;   /* it holds the samples from `first` up to, but not including, `end` */
    uint64_t bad_samples; /* non-finite or huge ones, replaced by 0 */
    dsc_tone_canceller canceller;
} dsc_sample_buffer;

/* The DC offset is estimated over a span and this many samples before it. Over a short burst alone,
 * the signal's own mean would bias the estimate. */
#define DSC_OFFSET_LEAD 512

/* Sized to keep `symbols` of history, for an input of `sps` samples per symbol. */
dsc_status dsc_sample_buffer_init(dsc_sample_buffer *buffer, double sps, size_t symbols,
                                  dsc_pool *pool);
void dsc_sample_buffer_release(const dsc_sample_buffer *buffer);

/* Adds at most `room` samples to the buffer, and returns how many input samples it took. */
size_t dsc_sample_buffer_push(dsc_sample_buffer *buffer, const dsc_complex *samples, size_t count,
                              size_t room);
/* Flushes the resampler at the end of the stream. */
void dsc_sample_buffer_close(dsc_sample_buffer *buffer);

void dsc_sample_buffer_forget_before(dsc_sample_buffer *buffer, int64_t sample);

/* Copies a span with its DC offset and tones removed and its power normalised to 1. Samples outside
 * the buffer read as 0. False if the span is silent. */
bool dsc_sample_buffer_fetch(const dsc_sample_buffer *buffer, int64_t first, size_t count,
                             dsc_complex *span);

/* Whether the radio's ADC clips in a span: many samples share the peak value, or the RMS level
 * leaves too little headroom below `full_scale`. That is 0 if it is unknown. */
bool dsc_sample_buffer_is_clipped(const dsc_sample_buffer *buffer, int64_t first, size_t count,
                                  double full_scale);

/* A span's mean power, and the share of its samples that are at full scale. */
typedef struct {
    double power, clipped;
} dsc_span_level;

dsc_span_level dsc_sample_buffer_level(const dsc_sample_buffer *buffer, int64_t first, size_t count,
                                       double full_scale);

#endif
