/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Bits without end, or packets. Each segment is cut into whole frames and a shorter last one, and
 * has its side information laid out already. */
#include "base/bits.h"
#include "base/fail.h"
#include "channel/entropy.h"
#include "sources/source_model.h"

#include <math.h>
#include <string.h>

/* A frame with less side information than this share is unlike its neighbours. */
#define USUAL_HELP 0.9
/* After such a frame, the link's own forecast is off for about this many. */
#define FRAMES_TO_SETTLE 8
/* The crossover is counted over about a long frame. */
#define MEMORY_BITS 100000.0
/* The relative deviation of a forecast, for the bits that have side information. */
#define DEVIATION 0.15

typedef struct {
    dsc_content content;
    float *llrs;
    uint64_t accepted;
    double helped, differing; /* bits with side information, lately, and those unlike it */
    double total_bits;
    unsigned unsettled;
} predictor;

/* A frame's place in its segment. */
typedef struct {
    const dsc_segment *segment;
    size_t first, count;
} stretch;

static stretch stretch_of(const dsc_content *content, uint64_t frame)
{
    const dsc_segment *segment = dsc_segment_of(content->segments, frame);
    const size_t whole = (size_t)content->frame_bits;
    const size_t first = (frame - segment->first_frame) * whole;
    return (stretch){segment, first, segment->bits - first < whole ? segment->bits - first : whole};
}

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    (void)at;
    offer->stream = DSC_STORED_STREAM;
}

static dsc_status count_frames(const dsc_content *content, uint64_t *frames)
{
    *frames = 0;
    if (!content->is_stream || content->frame_bits % 8 != 0)
        return DSC_FAIL(DSC_INVALID,
                        "bits without end and packets are streams of whole bytes' frames");
    return DSC_OK;
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    return stretch_of(content, frame).count;
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    (void)source;
    (void)pool;
    *(dsc_content *)state = *content;
    return DSC_OK;
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    const stretch at = stretch_of(state, frame);
    dsc_unpack_bytes(at.segment->bytes + at.first / 8, 0, at.count, bits);
    return DSC_OK;
}

static dsc_status init_predictor(void *state, const dsc_content *content,
                                 dsc_thread_pool *thread_pool, dsc_pool *pool)
{
    (void)thread_pool;
    *(predictor *)state = (predictor){.content = *content,
                                      .llrs = DSC_TAKE(pool, float, (size_t)content->frame_bits)};
    return dsc_pool_status(pool);
}

static void start(void *state, const dsc_sides *sides)
{
    (void)sides;
    ((predictor *)state)->accepted = 0;
}

static size_t count_helped(stretch at)
{
    if (!at.segment->side)
        return 0;
    const int8_t *side = at.segment->side + at.first;
    unsigned helped = 0;
    for (size_t i = 0; i < at.count; i++)
        helped += side[i] != 0;
    return helped;
}

static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    const predictor *self = state;
    const stretch at = stretch_of(&self->content, frame);
    reception->side_soft = self->llrs;
    reception->side_count = count_helped(at) > 0 ? at.count : 0;
    if (reception->side_count == 0)
        return true;
    const int8_t *side = at.segment->side + at.first;
    for (size_t i = 0; i < at.count; i++)
        self->llrs[i] = DSC_SIDE_STEP * (float)side[i];
    return true;
}

static dsc_forecast forecast(void *state, uint64_t frame)
{
    const predictor *self = state;
    const stretch at = stretch_of(&self->content, frame);
    const double helped = (double)count_helped(at);
    const double guess = self->content.segments->first_crossover;
    if (helped > 0 && self->helped == 0 && guess > 0)
        return (dsc_forecast){helped * dsc_binary_entropy(guess), 1};
    if ((helped >= USUAL_HELP * (double)at.count && self->unsettled == 0) ||
        (helped > 0 && self->helped == 0))
        return (dsc_forecast){NAN, 0};
    const double doubtful =
        helped > 0 ? helped * dsc_binary_entropy(fmin(self->differing / self->helped, 0.5)) : 0;
    const double bits = doubtful + (double)at.count - helped;
    return (dsc_forecast){bits, pow(DEVIATION * doubtful / fmax(bits, 1), 2)};
}

static void learn(predictor *self, stretch at, const uint8_t *bits)
{
    const double helped = (double)count_helped(at);
    const int8_t *side = helped > 0 ? at.segment->side + at.first : NULL;
    unsigned differing = 0;
    for (size_t i = 0; side && i < at.count; i++)
        differing += (side[i] != 0) & ((side[i] > 0) != bits[i]);
    const double kept = fmax(1 - helped / MEMORY_BITS, 0);
    self->helped = kept * self->helped + helped;
    self->differing = kept * self->differing + differing;
    self->total_bits += (double)at.count - helped +
                        helped * dsc_binary_entropy(fmin(differing / fmax(helped, 1), 0.5));
    self->unsettled = helped < USUAL_HELP * (double)at.count
                          ? FRAMES_TO_SETTLE
                          : self->unsettled - (self->unsettled > 0);
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    predictor *self = state;
    const stretch at = stretch_of(&self->content, self->accepted++);
    uint8_t *packed = at.segment->bytes + at.first / 8;
    dsc_pack_bytes(bits, 0, at.count, packed);
    dsc_finish_last_byte(packed, at.count);
    if (bits)
        learn(self, at, bits);
    const bool is_last = at.first + at.count == at.segment->bits;
    return (dsc_span){at.segment->bytes, is_last ? dsc_divide_up(at.segment->bits, 8) : 0};
}

static double cross_entropy(const void *state)
{
    return ((const predictor *)state)->total_bits;
}

const dsc_source_model dsc_segments_model = {
    .offer_fields = offer_fields,
    .count_frames = count_frames,
    .bits_of = bits_of,
    .sketching = &dsc_bits_sketching,
    .splitter_size = sizeof(dsc_content),
    .init_splitter = init_splitter,
    .split = split,
    .predictor_size = sizeof(predictor),
    .init_predictor = init_predictor,
    .start = start,
    .predict = predict,
    .accept = accept,
    .cross_entropy = cross_entropy,
    .forecast = forecast,
};
