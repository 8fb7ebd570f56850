/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Any file, bit by bit, with the highest of each byte first. Frames do not depend on each other. */
#include "base/bits.h"
#include "base/fail.h"
#include "sources/bits/side_blender.h"
#include "sources/source_model.h"

#include <math.h>
#include <string.h>

/* Of the latest content, to learn from: a thousand bits for each pattern of six sides. */
#define MEMORY_BYTES 8192
/* In bits, about. Their count varies by its root, in the past and in the frame. */
#define COST_OF_A_DIFFERENCE 8.0

typedef struct {
    dsc_content content;
    dsc_reader source;
    uint8_t *packed;
} splitter;

typedef struct {
    dsc_content content;
    dsc_sides sides;
    uint8_t *stretches[DSC_MAX_SENDERS]; /* of each side: the past, and then a frame */
    uint8_t *side_bits;
    float *side_soft;
    uint64_t accepted;
    uint8_t
        *latest; /* the remembered bytes of the content, and then the bits of an unfinished one */
    size_t remembered;
    double total_bits;
    unsigned first_holders; /* the sides that had the first frame, a bit for each */
    bool have_sides_changed;
} predictor;

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    offer->size = dsc_golomb_field(at, 16, offer->size);
}

static uint64_t frames_for_share(const dsc_content *content, double share)
{
    const uint64_t bits = (uint64_t)ceil(share * 8 * (double)content->size);
    return (bits + (uint64_t)content->frame_bits - 1) / content->frame_bits;
}

static dsc_status count_frames(const dsc_content *content, uint64_t *frames)
{
    *frames = frames_for_share(content, 1);
    return DSC_OK;
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    const uint64_t left = 8 * content->size - frame * content->frame_bits;
    return left < (uint64_t)content->frame_bits ? (size_t)left : (size_t)content->frame_bits;
}

static size_t bytes_of_a_frame(const dsc_content *content)
{
    return (size_t)content->frame_bits / 8 + 2;
}

/* The bits of the frame's first byte that belong to the one before. */
static size_t skipped_by(const dsc_content *content, uint64_t frame)
{
    return frame * content->frame_bits % 8;
}

/* Returns how many of the frame's bits the reader has. */
static size_t read_frame(const dsc_content *content, dsc_reader reader, uint64_t frame,
                         uint8_t *packed)
{
    const size_t skipped = skipped_by(content, frame);
    const size_t wanted = bits_of(content, frame);
    const size_t read = 8 * dsc_read_some(reader, frame * content->frame_bits / 8,
                                          dsc_divide_up(skipped + wanted, 8), packed);
    return read >= skipped + wanted ? wanted : read > skipped ? read - skipped : 0;
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    *(splitter *)state =
        (splitter){*content, source, DSC_TAKE(pool, uint8_t, bytes_of_a_frame(content))};
    return dsc_pool_status(pool);
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    const splitter *self = state;
    const size_t count = read_frame(&self->content, self->source, frame, self->packed);
    if (count < bits_of(&self->content, frame))
        return DSC_FAIL(DSC_INVALID, "the content could not be read to its end");
    dsc_unpack_bytes(self->packed, skipped_by(&self->content, frame), count, bits);
    return DSC_OK;
}

static dsc_status init_predictor(void *state, const dsc_content *content,
                                 dsc_thread_pool *thread_pool, dsc_pool *pool)
{
    (void)thread_pool;
    predictor *self = state;
    const size_t bytes = MEMORY_BYTES + bytes_of_a_frame(content);
    self->content = *content;
    for (size_t i = 0; i < DSC_MAX_SENDERS; i++)
        self->stretches[i] = DSC_TAKE(pool, uint8_t, bytes);
    self->side_bits = DSC_TAKE(pool, uint8_t, (size_t)content->frame_bits);
    self->side_soft = DSC_TAKE(pool, float, (size_t)content->frame_bits);
    self->latest = DSC_TAKE(pool, uint8_t, bytes);
    return dsc_pool_status(pool);
}

static void start(void *state, const dsc_sides *sides)
{
    predictor *self = state;
    self->sides = *sides;
    self->accepted = self->remembered = 0;
}

static uint64_t bytes_accepted(const predictor *self)
{
    const uint64_t bytes = self->accepted * self->content.frame_bits / 8;
    return bytes < self->content.size ? bytes : self->content.size;
}

/* The latest bytes, with those of the wanted sides, or of every side that has them. */
static dsc_stretches read_past(const predictor *self, size_t bytes, const unsigned *wanted)
{
    bytes = bytes < MEMORY_BYTES ? bytes : MEMORY_BYTES;
    dsc_stretches past = {.own = self->latest + self->remembered - bytes, .bytes = bytes};
    for (size_t i = 0; i < self->sides.count; i++) {
        if (wanted && !(*wanted >> i & 1))
            continue;
        const size_t read = dsc_read_some(self->sides.of[i], bytes_accepted(self) - bytes, bytes,
                                          self->stretches[i]);
        if (wanted || read == bytes)
            past.sides[past.side_count++] = self->stretches[i];
    }
    return past;
}

/* From the sides that have the most of the frame. */
static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    const predictor *self = state;
    size_t counts[DSC_MAX_SENDERS];
    size_t most = 0;
    for (size_t i = 0; i < self->sides.count; i++) {
        counts[i] =
            read_frame(&self->content, self->sides.of[i], frame, self->stretches[i] + MEMORY_BYTES);
        most = counts[i] > most ? counts[i] : most;
    }
    unsigned used = 0;
    dsc_stretches present = {0};
    for (size_t i = 0; i < self->sides.count; i++) {
        if (most > 0 && counts[i] == most) {
            used |= 1U << i;
            present.sides[present.side_count++] = self->stretches[i] + MEMORY_BYTES;
        }
    }
    const size_t skipped = skipped_by(&self->content, frame);
    if (present.side_count <= 1) {
        dsc_unpack_bytes(present.sides[0], skipped, most, self->side_bits);
        reception->side_bits = self->side_bits;
        reception->side_count = most;
        return true;
    }
    dsc_side_blender blender;
    const dsc_stretches past = read_past(self, self->remembered, &used);
    dsc_blender_learn(&blender, &past);
    dsc_blend(&blender, &present, skipped, most, self->side_soft);
    reception->side_soft = self->side_soft;
    reception->side_count = blender.count > 0 ? most : 0;
    return true;
}

static unsigned holders_of(const predictor *self, uint64_t frame)
{
    const uint64_t middle =
        (frame * self->content.frame_bits + bits_of(&self->content, frame) / 2) / 8;
    unsigned holders = 0;
    for (size_t i = 0; i < self->sides.count; i++)
        holders |= (unsigned)dsc_read_some(self->sides.of[i], middle, 1, &(uint8_t){0}) << i;
    return holders;
}

/* Once sides come and go, as when senders take turns: what the present ones told of the past. */
static dsc_forecast forecast(void *state, uint64_t frame)
{
    predictor *self = state;
    if (self->remembered == 0)
        return (dsc_forecast){NAN, 0};
    const unsigned holders = holders_of(self, frame);
    self->have_sides_changed = self->have_sides_changed || holders != self->first_holders;
    if (!self->have_sides_changed)
        return (dsc_forecast){NAN, 0};
    const dsc_stretches past = read_past(self, self->remembered, &holders);
    const double entropy = dsc_blender_learn(&(dsc_side_blender){0}, &past);
    const double bits = (double)bits_of(&self->content, frame);
    const double counted = fmin(8 * (double)past.bytes, bits);
    return (dsc_forecast){entropy * bits,
                          COST_OF_A_DIFFERENCE / (entropy * counted + COST_OF_A_DIFFERENCE)};
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    predictor *self = state;
    if (self->accepted == 0)
        self->first_holders = holders_of(self, 0);
    if (self->remembered > MEMORY_BYTES) {
        memmove(self->latest, self->latest + self->remembered - MEMORY_BYTES, MEMORY_BYTES + 1);
        self->remembered = MEMORY_BYTES;
    }
    uint8_t *packed = self->latest + self->remembered;
    const size_t skipped = skipped_by(&self->content, self->accepted);
    const size_t end = skipped + bits_of(&self->content, self->accepted++);
    if (bits)
        dsc_pack_bytes(bits, skipped, end - skipped, packed);
    self->remembered += end / 8;
    const dsc_stretches past = read_past(self, end / 8, NULL);
    self->total_bits += (double)(end - skipped) * dsc_blender_learn(&(dsc_side_blender){0}, &past);
    return (dsc_span){packed, end / 8};
}

static double cross_entropy(const void *state)
{
    return ((const predictor *)state)->total_bits;
}

const dsc_source_model dsc_bits_model = {
    .offer_fields = offer_fields,
    .count_frames = count_frames,
    .bits_of = bits_of,
    .frames_for_share = frames_for_share,
    .sketching = &dsc_bits_sketching,
    .splitter_size = sizeof(splitter),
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
