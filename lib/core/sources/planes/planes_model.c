/* Pictures, sound and arrays as bit planes, which the receiver predicts. */
#include "base/fail.h"
#include "sources/planes/predictor.h"
#include "sources/source_model.h"

typedef struct {
    dsc_plane_order order;
    void *samples;
} splitter;

typedef struct {
    dsc_content content;
    dsc_predictor *predictor;
    void *samples; /* the side information on its way in, and the result on its way out */
    uint64_t frames_left, frames;
} predictor;

static dsc_plane_order order_of(const dsc_content *content)
{
    return (dsc_plane_order){content->format, (size_t)content->frame_bits, content->breadth};
}

static uint64_t size_of(const dsc_sample_format *format)
{
    return (uint64_t)format->width * (uint64_t)format->height * (uint64_t)format->channels *
           (uint64_t)(format->depth / 8);
}

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    dsc_sample_format *format = &offer->format;
    format->width = (long)dsc_golomb_field(at, 10, (uint64_t)format->width);
    format->height = (long)dsc_golomb_field(at, 10, (uint64_t)format->height);
    format->channels = (long)dsc_golomb_field(at, 1, (uint64_t)format->channels);
    format->depth = (int)dsc_field(at, 7, (uint64_t)format->depth);
    format->is_signed = dsc_field(at, 1, format->is_signed);
    offer->size = size_of(format);
}

static dsc_status count_frames(const dsc_content *content, uint64_t *frames)
{
    const dsc_plane_order order = order_of(content);
    size_t count = 0;
    DSC_TRY(dsc_plane_order_frames(&order, &count));
    if (content->size != size_of(&content->format))
        return DSC_FAIL(DSC_INVALID, "size is not that of the format's samples");
    *frames = count;
    return DSC_OK;
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    const dsc_plane_order order = order_of(content);
    const dsc_batch batch = dsc_batch_of(&order, frame);
    return dsc_group_of(&order.format, &batch, frame).count;
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    splitter *self = state;
    *self = (splitter){order_of(content), dsc_pool_take(pool, content->size, 1)};
    DSC_TRY(dsc_pool_status(pool));
    return dsc_read_all(source, 0, content->size, self->samples);
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    const splitter *self = state;
    dsc_plane_order_split(&self->order, self->samples, frame, bits);
    return DSC_OK;
}

static dsc_status init_predictor(void *state, const dsc_content *content, dsc_pool *pool)
{
    predictor *self = state;
    const dsc_plane_order order = order_of(content);
    DSC_TRY(count_frames(content, &self->frames));
    self->content = *content;
    self->samples = dsc_pool_take(pool, content->size, 1);
    DSC_TRY(dsc_pool_status(pool));
    return dsc_predictor_create_in(&order, &self->predictor);
}

static void release_predictor(void *state)
{
    dsc_predictor_destroy(((predictor *)state)->predictor);
}

static void start(void *state, dsc_reader side)
{
    predictor *self = state;
    const size_t bytes = dsc_read_some(side, 0, self->content.size, self->samples);
    dsc_predictor_start(self->predictor, self->samples, 8 * bytes / self->content.format.depth);
    self->frames_left = self->frames;
}

static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    const predictor *self = state;
    reception->side_soft = dsc_predict(self->predictor, frame);
    reception->side_count = reception->side_soft ? (size_t)self->content.frame_bits : 0;
    return reception->side_soft;
}

static double forecast(const void *state, uint64_t frame)
{
    return dsc_predictor_forecast(((const predictor *)state)->predictor, frame);
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    predictor *self = state;
    dsc_predictor_accept(self->predictor, bits, bits);
    if (--self->frames_left > 0)
        return (dsc_span){NULL, 0};
    dsc_predictor_picture(self->predictor, self->samples);
    return (dsc_span){self->samples, self->content.size};
}

const dsc_source_model dsc_planes_model = {
    .is_exact = true,
    .offer_fields = offer_fields,
    .count_frames = count_frames,
    .bits_of = bits_of,
    .sketching = &dsc_planes_sketching,
    .splitter_size = sizeof(splitter),
    .init_splitter = init_splitter,
    .split = split,
    .predictor_size = sizeof(predictor),
    .init_predictor = init_predictor,
    .release_predictor = release_predictor,
    .start = start,
    .predict = predict,
    .forecast = forecast,
    .accept = accept,
};
