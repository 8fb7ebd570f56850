/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A source model cuts content into frames at the sender. At the receiver it says what to expect of
 * each frame, from the side information and the frames before, and puts the content together. */
#ifndef DSC_SOURCES_SOURCE_MODEL_H
#define DSC_SOURCES_SOURCE_MODEL_H

#include <gnuradio/dsc/core/offer.h>

#include "base/fields.h"
#include "base/pool.h"
#include "base/thread_pool.h"
#include "sources/segments.h"
#include "sources/signal/signal_range.h"

/* What both ends must agree on. */
typedef struct {
    uint64_t size;
    dsc_picture_shape shape;
    long frame_bits;
    /* Then `size` is a picture's, and frames and bytes count on from one picture to the next. */
    bool is_stream;
    const dsc_segments *segments;             /* of bits without end, or packets */
    dsc_signal_range ranges[DSC_MAX_SIGNALS]; /* as in dsc_offer */
    /* For dsc_prefaced_model: the preface's bytes, and the model of what follows them. */
    uint64_t preface;
    const struct dsc_source_model *sample_model;
} dsc_content;

typedef struct {
    const void *bytes;
    size_t count;
} dsc_span;

/* A guess at a frame's entropy, or NAN, and the variance of its logarithm. */
typedef struct {
    double bits, variance;
} dsc_forecast;

#define DSC_NO_VALUE INT32_MIN

/* A model's part of sources/sketch.h. */
typedef struct {
    size_t usual_bits; /* for a value on the air, and for each byte of a sample */
    /* `place` is from 0 to below 1. DSC_NO_VALUE if the reader has nothing there. */
    int32_t (*value_at)(const dsc_content *content, dsc_reader reader, double place);
    void (*fields)(dsc_fields *at, int32_t *values, size_t count);
    double (*cost)(const dsc_content *content, const int32_t *source, const int32_t *side,
                   size_t count);
} dsc_sketching;

/* Each `state` is zeroed memory of the stated size, and is released even if its init failed. */
typedef struct dsc_source_model {
    /* Its predictions are true probabilities, and not side bits of an unknown crossover. */
    bool is_exact;
    /* At a sender: fills in what it finds in the content, for an offer that is possible without.
     * May be NULL. */
    dsc_status (*complete_offer)(dsc_offer *offer, dsc_reader content);
    /* The offer's fields that are the model's own, which give the size less any preface. */
    void (*offer_fields)(dsc_fields *at, dsc_offer *offer);
    /* Of the content, or of one picture of a stream, or 0 if segments differ. Fails if that is
     * impossible. */
    dsc_status (*count_frames)(const dsc_content *content, uint64_t *frames);
    size_t (*bits_of)(const dsc_content *content, uint64_t frame);
    /* The fewest first frames that give at least that share of the content. NULL if only all give
     * any. */
    uint64_t (*frames_for_share)(const dsc_content *content, double share);

    const dsc_sketching *sketching;

    size_t splitter_size;
    dsc_status (*init_splitter)(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool);
    dsc_status (*split)(void *state, uint64_t frame, uint8_t *bits);

    size_t predictor_size;
    /* `thread_pool` is threads that it may share its work with, or NULL. */
    dsc_status (*init_predictor)(void *state, const dsc_content *content,
                                 dsc_thread_pool *thread_pool, dsc_pool *pool);
    void (*release_predictor)(void *state); /* may be NULL */
    /* Begins the content, and keeps what it has learned from any before. One that can use only one
     * side takes the first. */
    void (*start)(void *state, const dsc_sides *sides);
    /* Sets the reception's side information, which holds until the next call. False if the frame
     * depends on one that has not been accepted. The first that has not been never does. */
    bool (*predict)(void *state, uint64_t frame, dsc_reception *reception);
    /* Takes the next frame, or NULL if it is lost. Returns the content that this completes. */
    dsc_span (*accept)(void *state, const uint8_t *bits);
    double (*cross_entropy)(const void *state); /* in bits, of what it has completed */
    /* For a frame that it cannot predict yet. One that is not exact gives it only where the frames
     * before would mislead. */
    dsc_forecast (*forecast)(void *state, uint64_t frame);
    void (*view)(const void *state, void *predicted,
                 float *bits); /* as dsc_station_view(), or NULL */
} dsc_source_model;

/* NULL if there is no such model. */
const dsc_source_model *dsc_source_model_of(dsc_model model);

/* Fails unless the offer's packing suits its model and sizes. */
dsc_status dsc_check_packing(const dsc_offer *offer);

void dsc_max_error_field(dsc_fields *at, dsc_offer *offer);

/* Fails unless the reader has all those bytes. */
dsc_status dsc_read_all(dsc_reader reader, uint64_t offset, size_t count, void *bytes);
/* Returns how many it has. The reader may be zeros, for none. */
size_t dsc_read_some(dsc_reader reader, uint64_t offset, size_t count, void *bytes);

/* Reads the span, which must outlive it. */
dsc_reader dsc_reader_of(dsc_span *span);

extern const dsc_source_model dsc_bits_model, dsc_planes_model, dsc_signals_model,
    dsc_segments_model;
/* It stands in for the offer's model if the offer has a preface. */
extern const dsc_source_model dsc_prefaced_model;
extern const dsc_sketching dsc_bits_sketching, dsc_planes_sketching, dsc_signals_sketching;

#endif
