/* Any file, bit by bit, with the highest of each byte first. Frames do not depend on each other. */
#include "base/bits.h"
#include "base/fail.h"
#include "sources/source_model.h"

#include <string.h>

/* The same at both ends: the sender reads the source, and the receiver the side information. */
typedef struct {
    dsc_content content;
    dsc_reader reader;
    uint8_t *packed, *side;
    uint64_t accepted;
    uint8_t unfinished; /* the bits of a byte that the last frame ended in */
} bits_model;

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    offer->size = dsc_golomb_field(at, 16, offer->size);
}

static dsc_status count_frames(const dsc_content *content, uint64_t *frames)
{
    *frames = (8 * content->size + (uint64_t)content->frame_bits - 1) / content->frame_bits;
    return DSC_OK;
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    const uint64_t left = 8 * content->size - frame * content->frame_bits;
    return left < (uint64_t)content->frame_bits ? (size_t)left : (size_t)content->frame_bits;
}

/* Returns how many of the frame's bits the reader has. */
static size_t read_frame(const bits_model *self, uint64_t frame, uint8_t *bits)
{
    const uint64_t first = frame * self->content.frame_bits;
    const size_t skipped = first % 8;
    const size_t wanted = bits_of(&self->content, frame);
    const size_t read = 8 * dsc_read_some(self->reader, first / 8,
                                          dsc_divide_up(skipped + wanted, 8), self->packed);
    const size_t count = read >= skipped + wanted ? wanted : read > skipped ? read - skipped : 0;
    for (size_t i = 0; i < count / 8; i++) {
        const unsigned two = (unsigned)self->packed[i] << 8 | self->packed[i + 1];
        const uint64_t eight =
            __builtin_bswap64(dsc_bits_to_bytes((uint8_t)(two >> (8 - skipped))));
        memcpy(bits + 8 * i, &eight, sizeof eight);
    }
    for (size_t i = count / 8 * 8, place = skipped + i; i < count; i++, place++)
        bits[i] = self->packed[place / 8] >> (7 - place % 8) & 1;
    return count;
}

static dsc_status init_predictor(void *state, const dsc_content *content, dsc_crew *crew,
                                 dsc_pool *pool)
{
    (void)crew;
    bits_model *self = state;
    self->content = *content;
    self->packed = DSC_TAKE(pool, uint8_t, (size_t)content->frame_bits / 8 + 2);
    self->side = DSC_TAKE(pool, uint8_t, (size_t)content->frame_bits);
    return dsc_pool_status(pool);
}

static void start(void *state, dsc_reader side)
{
    bits_model *self = state;
    self->reader = side;
    self->accepted = 0;
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    start(state, source);
    return init_predictor(state, content, NULL, pool);
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    const bits_model *self = state;
    if (read_frame(self, frame, bits) < bits_of(&self->content, frame))
        return DSC_FAIL(DSC_INVALID, "the content could not be read to its end");
    return DSC_OK;
}

static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    const bits_model *self = state;
    reception->side_bits = self->side;
    reception->side_count = read_frame(self, frame, self->side);
    return true;
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    bits_model *self = state;
    const size_t skipped = self->accepted * self->content.frame_bits % 8;
    const size_t end = skipped + bits_of(&self->content, self->accepted++);
    for (size_t place = skipped; place < end; place++) {
        self->unfinished = (uint8_t)(self->unfinished << 1 | (bits ? bits[place - skipped] : 0));
        self->packed[place / 8] = self->unfinished;
    }
    return (dsc_span){self->packed, end / 8};
}

const dsc_source_model dsc_bits_model = {
    .offer_fields = offer_fields,
    .count_frames = count_frames,
    .bits_of = bits_of,
    .sketching = &dsc_bits_sketching,
    .splitter_size = sizeof(bits_model),
    .init_splitter = init_splitter,
    .split = split,
    .predictor_size = sizeof(bits_model),
    .init_predictor = init_predictor,
    .start = start,
    .predict = predict,
    .accept = accept,
};
