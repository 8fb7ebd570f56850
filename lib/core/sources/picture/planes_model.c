/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Pictures, sound and arrays as bit planes, which the receiver predicts. */
#include "base/fail.h"
#include "sources/picture/predictor.h"
#include "sources/source_model.h"

#include <string.h>

#define NO_PICTURE UINT64_MAX

typedef struct {
    dsc_plane_order order;
    size_t frames; /* of a picture */
    dsc_reader source;
    uint64_t picture; /* which `samples` are of */
    void *samples;
} splitter;

typedef struct {
    dsc_content content;
    dsc_predictor *predictor;
    void *samples; /* the side information on its way in, and the result on its way out */
    uint64_t frames;
    uint64_t first, accepted; /* the open picture's first frame, and the next to come */
} predictor;

static dsc_plane_order order_of(const dsc_content *content)
{
    return (dsc_plane_order){content->shape, (size_t)content->frame_bits, content->is_stream};
}

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    dsc_sample_format *format = &offer->format;
    format->width = (long)dsc_golomb_field(at, 10, (uint64_t)format->width);
    format->height = (long)dsc_golomb_field(at, 10, (uint64_t)format->height);
    format->channels = (long)dsc_golomb_field(at, 1, (uint64_t)format->channels);
    format->depth = (int)dsc_field(at, 7, (uint64_t)format->depth);
    format->is_signed = dsc_field(at, 1, format->is_signed);
    offer->is_420 = dsc_field(at, 1, offer->is_420);
    offer->stream = (dsc_stream_kind)dsc_field(at, 2, offer->stream);
    dsc_max_error_field(at, offer);
    offer->size = dsc_shape_bytes(&(dsc_picture_shape){*format, offer->is_420, 0});
}

static dsc_status count_frames(const dsc_content *content, uint64_t *frames)
{
    const dsc_plane_order order = order_of(content);
    size_t count = 0;
    DSC_TRY(dsc_plane_order_frames(&order, &count));
    if (content->size != dsc_shape_bytes(&content->shape))
        return DSC_FAIL(DSC_INVALID, "size is not that of the format's samples");
    *frames = count;
    return DSC_OK;
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    const dsc_plane_order order = order_of(content);
    size_t frames = 0;
    if (content->is_stream && dsc_plane_order_frames(&order, &frames) == DSC_OK)
        frame %= frames;
    const dsc_batch batch = dsc_batch_of(&order, frame);
    return dsc_group_bits(&batch, dsc_group_of(&batch, frame));
}

static dsc_status load(splitter *self, uint64_t picture)
{
    const size_t size = dsc_shape_bytes(&self->order.shape);
    if (picture != self->picture)
        DSC_TRY(dsc_read_all(self->source, picture * size, size, self->samples));
    self->picture = picture;
    return DSC_OK;
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    splitter *self = state;
    *self =
        (splitter){order_of(content), 0, source, NO_PICTURE, dsc_pool_take(pool, content->size, 1)};
    DSC_TRY(dsc_pool_status(pool));
    DSC_TRY(dsc_plane_order_frames(&self->order, &self->frames));
    return content->is_stream ? DSC_OK : load(self, 0);
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    splitter *self = state;
    DSC_TRY(load(self, frame / self->frames));
    dsc_plane_order_split(&self->order, self->samples, frame % self->frames, bits);
    return DSC_OK;
}

static dsc_status init_predictor(void *state, const dsc_content *content,
                                 dsc_thread_pool *thread_pool, dsc_pool *pool)
{
    predictor *self = state;
    const dsc_plane_order order = order_of(content);
    DSC_TRY(count_frames(content, &self->frames));
    self->content = *content;
    self->samples = dsc_pool_take(pool, content->size, 1);
    DSC_TRY(dsc_pool_status(pool));
    return dsc_predictor_create_in(&order, (dsc_model_help){.thread_pool = thread_pool},
                                   &self->predictor);
}

static void release_predictor(void *state)
{
    dsc_predictor_destroy(((predictor *)state)->predictor);
}

static void start(void *state, const dsc_sides *sides)
{
    predictor *self = state;
    const dsc_reader side = sides->count > 0 ? sides->of[0] : (dsc_reader){0};
    const size_t bytes = dsc_read_some(side, 0, self->content.size, self->samples);
    dsc_predictor_start(self->predictor, self->samples,
                        8 * bytes / self->content.shape.format.depth);
    self->first = self->accepted = 0;
}

/* A stream's next picture begins only when it is needed, so the last is shown without delay. */
static dsc_predictor *present_predictor(predictor *self)
{
    if (self->content.is_stream && self->accepted == self->first + self->frames) {
        dsc_predictor_go_on(self->predictor);
        self->first = self->accepted;
    }
    return self->predictor;
}

static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    predictor *self = state;
    dsc_predictor *present = present_predictor(self);
    reception->side_count = 0;
    reception->side_soft = dsc_predict_bits(present, frame - self->first, &reception->side_count);
    return reception->side_soft;
}

static dsc_forecast forecast(void *state, uint64_t frame)
{
    predictor *self = state;
    dsc_predictor *present = present_predictor(self);
    return dsc_predictor_forecast(present, frame - self->first);
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    predictor *self = state;
    dsc_predictor_accept(present_predictor(self), bits, bits);
    if (++self->accepted < self->first + self->frames)
        return (dsc_span){NULL, 0};
    dsc_predictor_picture(self->predictor, self->samples);
    return (dsc_span){self->samples, self->content.size};
}

static double cross_entropy(const void *state)
{
    return dsc_model_of_predictor(((const predictor *)state)->predictor)->total_bits;
}

static void view(const void *state, void *predicted, float *bits)
{
    const dsc_sample_model *model = dsc_model_of_predictor(((const predictor *)state)->predictor);
    dsc_canvas_write(&model->canvas, model->canvas.moved, predicted);
    memcpy(bits, model->bits, dsc_pixel_count(&model->canvas.shape) * sizeof *bits);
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
    .accept = accept,
    .forecast = forecast,
    .cross_entropy = cross_entropy,
    .view = view,
};
