/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A preface is bytes that go before the samples of another model, exactly and without side
 * information: a table's text, or what a file holds besides its samples. */
#include "base/bits.h"
#include "base/fail.h"
#include "sources/source_model.h"

#include <math.h>
#include <string.h>

/* Reads what follows the preface. */
typedef struct {
    dsc_reader whole;
    uint64_t preface;
} sample_reader;

typedef struct {
    dsc_content content, samples;
    sample_reader source;
    void *of_samples; /* their model's splitter */
    uint8_t *packed;
} splitter;

typedef struct {
    dsc_content content, samples;
    sample_reader sides[DSC_MAX_SENDERS];
    void *of_samples; /* their model's predictor */
    uint64_t accepted;
    const float *no_llrs;
    uint8_t *packed;
} predictor;

static size_t read_samples(void *context, uint64_t offset, size_t count, void *bytes)
{
    const sample_reader *reader = context;
    return dsc_read_some(reader->whole, reader->preface + offset, count, bytes);
}

static dsc_content samples_of(const dsc_content *content)
{
    dsc_content samples = *content;
    samples.size -= content->preface;
    samples.preface = 0;
    return samples;
}

static uint64_t preface_frames(const dsc_content *content)
{
    return dsc_divide_up(content->preface, (size_t)content->frame_bits / 8);
}

/* The preface is shared evenly among its frames, in whole bytes. */
static uint64_t bytes_before(const dsc_content *content, uint64_t frame)
{
    return content->preface * frame / preface_frames(content);
}

static dsc_status complete_offer(dsc_offer *offer, dsc_reader content)
{
    const dsc_source_model *model = dsc_source_model_of(offer->model);
    sample_reader samples = {content, offer->preface};
    return model->complete_offer
               ? model->complete_offer(offer, (dsc_reader){&samples, read_samples})
               : DSC_OK;
}

static dsc_status count_frames(const dsc_content *content, uint64_t *frames)
{
    if (content->preface > content->size || content->is_stream || !content->sample_model->is_exact)
        return DSC_FAIL(DSC_INVALID, "a preface goes before samples or signals, and not a stream");
    const dsc_content samples = samples_of(content);
    DSC_TRY(content->sample_model->count_frames(&samples, frames));
    *frames += preface_frames(content);
    return DSC_OK;
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    if (frame < preface_frames(content))
        return 8 * (bytes_before(content, frame + 1) - bytes_before(content, frame));
    const dsc_content samples = samples_of(content);
    return content->sample_model->bits_of(&samples, frame - preface_frames(content));
}

static int32_t value_at(const dsc_content *content, dsc_reader reader, double place)
{
    const dsc_content samples = samples_of(content);
    sample_reader rest = {reader, content->preface};
    return content->sample_model->sketching->value_at(&samples, (dsc_reader){&rest, read_samples},
                                                      place);
}

static double cost(const dsc_content *content, const int32_t *source, const int32_t *side,
                   size_t count)
{
    const dsc_content samples = samples_of(content);
    return 8 * (double)content->preface +
           content->sample_model->sketching->cost(&samples, source, side, count);
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    splitter *self = state;
    *self = (splitter){*content,
                       samples_of(content),
                       {source, content->preface},
                       dsc_pool_take(pool, 1, content->sample_model->splitter_size),
                       DSC_TAKE(pool, uint8_t, (size_t)content->frame_bits / 8 + 1)};
    DSC_TRY(dsc_pool_status(pool));
    return content->sample_model->init_splitter(self->of_samples, &self->samples,
                                                (dsc_reader){&self->source, read_samples}, pool);
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    const splitter *self = state;
    const dsc_content *content = &self->content;
    if (frame >= preface_frames(content))
        return content->sample_model->split(self->of_samples, frame - preface_frames(content),
                                            bits);
    const size_t count = bits_of(content, frame);
    DSC_TRY(
        dsc_read_all(self->source.whole, bytes_before(content, frame), count / 8, self->packed));
    memset(bits, 0, (size_t)content->frame_bits);
    dsc_unpack_bytes(self->packed, 0, count, bits);
    return DSC_OK;
}

static dsc_status init_predictor(void *state, const dsc_content *content,
                                 dsc_thread_pool *thread_pool, dsc_pool *pool)
{
    predictor *self = state;
    self->content = *content;
    self->samples = samples_of(content);
    self->no_llrs = DSC_TAKE(pool, float, (size_t)content->frame_bits);
    self->packed = DSC_TAKE(pool, uint8_t, (size_t)content->frame_bits / 8);
    self->of_samples = dsc_pool_take(pool, 1, content->sample_model->predictor_size);
    DSC_TRY(dsc_pool_status(pool));
    return content->sample_model->init_predictor(self->of_samples, &self->samples, thread_pool,
                                                 pool);
}

static void release_predictor(void *state)
{
    const predictor *self = state;
    if (self->of_samples && self->content.sample_model->release_predictor)
        self->content.sample_model->release_predictor(self->of_samples);
}

static void start(void *state, const dsc_sides *sides)
{
    predictor *self = state;
    dsc_sides of_samples = {.count = sides->count};
    for (size_t i = 0; i < sides->count; i++) {
        self->sides[i] = (sample_reader){sides->of[i], self->content.preface};
        of_samples.of[i] = (dsc_reader){&self->sides[i], read_samples};
    }
    self->accepted = 0;
    self->content.sample_model->start(self->of_samples, &of_samples);
}

/* No sample is predicted before that, since a preface may say how the sides are to be read. */
static bool has_whole_preface(const predictor *self)
{
    return self->accepted >= preface_frames(&self->content);
}

static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    const predictor *self = state;
    const uint64_t first = preface_frames(&self->content);
    if (frame >= first && has_whole_preface(self))
        return self->content.sample_model->predict(self->of_samples, frame - first, reception);
    reception->side_soft = frame < first ? self->no_llrs : NULL;
    reception->side_count = frame < first ? bits_of(&self->content, frame) : 0;
    return frame < first;
}

static dsc_forecast forecast(void *state, uint64_t frame)
{
    const predictor *self = state;
    if (!has_whole_preface(self))
        return (dsc_forecast){NAN, 0};
    return self->content.sample_model->forecast(self->of_samples,
                                                frame - preface_frames(&self->content));
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    predictor *self = state;
    if (has_whole_preface(self))
        return self->content.sample_model->accept(self->of_samples, bits);
    const size_t count = bits_of(&self->content, self->accepted++);
    if (bits)
        dsc_pack_bytes(bits, 0, count, self->packed);
    return (dsc_span){self->packed, count / 8};
}

static double cross_entropy(const void *state)
{
    const predictor *self = state;
    return 8 * (double)bytes_before(&self->content, self->accepted) +
           self->content.sample_model->cross_entropy(self->of_samples);
}

/* An offer's fields, and its sketch's, are those of the samples' own model. */
static const dsc_sketching sketching = {.usual_bits = 6, .value_at = value_at, .cost = cost};

const dsc_source_model dsc_prefaced_model = {
    .is_exact = true,
    .complete_offer = complete_offer,
    .count_frames = count_frames,
    .bits_of = bits_of,
    .sketching = &sketching,
    .splitter_size = sizeof(splitter),
    .init_splitter = init_splitter,
    .split = split,
    .predictor_size = sizeof(predictor),
    .init_predictor = init_predictor,
    .release_predictor = release_predictor,
    .start = start,
    .predict = predict,
    .accept = accept,
    .forecast = forecast,
    .cross_entropy = cross_entropy,
};
