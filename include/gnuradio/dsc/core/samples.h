/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Side information as samples. The sender only splits a picture, or a stretch of sound, into frames
 * of bit planes. The receiver predicts each frame from its own picture and the frames before. */
#ifndef DSC_CORE_SAMPLES_H
#define DSC_CORE_SAMPLES_H

#include <gnuradio/dsc/core/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DSC_MAX_SAMPLES (1L << 26)
#define DSC_MAX_CHANNELS 16

/* Samples lie row by row, with a pixel's channels together. Sound has a height of 1. */
typedef struct {
    long width, height, channels;
    int depth; /* 8 or 16 bits */
    bool is_signed;
} dsc_sample_format;

/* Sets depth and is_signed from "uint8", "int8", "uint16" or "int16". */
DSC_FUNCTION dsc_status dsc_sample_type_from_name(const char *name, dsc_sample_format *format);

/* The frames that a picture takes. Fails if the format is impossible. */
DSC_FUNCTION dsc_status dsc_count_plane_frames(const dsc_sample_format *format, long frame_bits,
                                               size_t *frames);

/* Writes frame number `frame` of a picture: frame_bits bits, of which the last may be zeros. */
DSC_FUNCTION dsc_status dsc_split_planes(const dsc_sample_format *format, long frame_bits,
                                         const void *samples, size_t frame, uint8_t *bits);

typedef struct dsc_predictor dsc_predictor;

DSC_FUNCTION dsc_status dsc_predictor_create(const dsc_sample_format *format, long frame_bits,
                                             dsc_predictor **predictor);
DSC_FUNCTION void dsc_predictor_destroy(dsc_predictor *predictor);

/* Begins a picture, and keeps what it learned from those before. Side samples past `count` are 0.
 */
DSC_FUNCTION void dsc_predictor_start(dsc_predictor *predictor, const void *side, size_t count);

/* Log-likelihood ratios for a frame of this picture, valid until the next call; or NULL if it
 * depends on one that has not been accepted. The first frame not yet accepted never does. */
DSC_FUNCTION const float *dsc_predict(dsc_predictor *predictor, size_t frame);

/* Takes the next frame, and learns from it if it `is_right`. NULL takes the prediction. */
DSC_FUNCTION void dsc_predictor_accept(dsc_predictor *predictor, const uint8_t *bits,
                                       bool is_right);

/* Once every frame has been accepted. */
DSC_FUNCTION void dsc_predictor_picture(const dsc_predictor *predictor, void *samples);

#endif
