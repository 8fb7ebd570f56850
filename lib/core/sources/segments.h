/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A stream is a chain of segments, each with its own frames and digest: a picture of a video, a
 * stretch of bits, or some whole packets. Both ends keep the latest few. */
#ifndef DSC_SOURCES_SEGMENTS_H
#define DSC_SOURCES_SEGMENTS_H

#include <gnuradio/dsc/core/stream.h>

/* A receiver polls for segment n only once it has finished n less this many. Each picture is the
 * side information of the next, so more of them would only wait. */
#define DSC_OPEN_SEGMENTS 4
#define DSC_OPEN_PICTURES 2

/* A full segment: whole frames of either scheme, and enough that its poll costs under 1% of the
 * airtime. Only one long packet makes a longer one. */
#define DSC_SEGMENT_BITS 1056000
#define DSC_MOST_SEGMENT_BYTES (DSC_MAX_PDU_BYTES + DSC_MAX_METADATA_BYTES)

/* Side information is kept as log-likelihood ratios in these steps, a byte each. 0 is none. */
#define DSC_SIDE_STEP 0.125F

typedef struct {
    uint64_t first_frame, frames;
    uint64_t bits;
    uint8_t *bytes; /* with the highest bit of each first */
    int8_t *side;   /* at a receiver of bits or packets: for each bit, or NULL for none */
} dsc_segment;

/* Start from {0}. */
typedef struct {
    dsc_segment latest[DSC_OPEN_SEGMENTS];
    uint64_t count, frames; /* so far */
    double first_crossover; /* a rough guess, until a frame with side information has come; or 0 */
} dsc_segments;

static inline bool dsc_has_segments_of_any_length(dsc_model model)
{
    return model == DSC_BIT_STREAM_MODEL || model == DSC_PACKETS_MODEL;
}

static inline size_t dsc_most_segment_bytes(dsc_model model)
{
    return model == DSC_PACKETS_MODEL ? DSC_MOST_SEGMENT_BYTES : DSC_SEGMENT_BITS / 8;
}

static inline dsc_segment *dsc_segment_at(dsc_segments *segments, uint64_t number)
{
    return &segments->latest[number % DSC_OPEN_SEGMENTS];
}

/* Numbers the frames of the next segment, whose `bits` are set. `frames` is a picture's, or 0. */
static inline void dsc_add_segment(dsc_segments *segments, uint64_t frames, long frame_bits)
{
    dsc_segment *next = dsc_segment_at(segments, segments->count++);
    next->first_frame = segments->frames;
    next->frames = frames > 0 ? frames : (next->bits + (uint64_t)frame_bits - 1) / frame_bits;
    segments->frames += next->frames;
}

/* NULL unless one of the latest has that frame. */
static inline const dsc_segment *dsc_segment_of(const dsc_segments *segments, uint64_t frame)
{
    for (int i = 0; i < DSC_OPEN_SEGMENTS; i++)
        if (frame - segments->latest[i].first_frame < segments->latest[i].frames)
            return &segments->latest[i];
    return NULL;
}

#endif
