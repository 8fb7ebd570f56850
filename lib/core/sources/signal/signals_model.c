/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sound, sensors' readings and a table's columns: channels of samples in time. */
#include "base/fail.h"
#include "sources/signal/signal_predictor.h"

#include <math.h>
#include <string.h>

#define NO_BLOCK SIZE_MAX

typedef struct {
    dsc_content content;
    dsc_reader source;
    size_t start; /* of the block that `samples` are of */
    void *samples;
} splitter;

typedef struct {
    dsc_content content;
    dsc_signal_predictor signals;
    uint64_t accepted;
} predictor;

static void offer_fields(dsc_fields *at, dsc_offer *offer)
{
    dsc_sample_format *format = &offer->format;
    format->width = (long)dsc_golomb_field(at, 14, (uint64_t)format->width);
    format->height = 1;
    format->channels = 1 + (long)dsc_field(at, 6, (uint64_t)format->channels - 1);
    format->depth = 8 + 8 * (int)dsc_field(at, 2, (uint64_t)format->depth / 8 - 1);
    format->is_signed = dsc_field(at, 1, format->is_signed);
    dsc_max_error_field(at, offer);
    const dsc_picture_shape shape = {*format, false, offer->max_error};
    for (long channel = 0; channel < format->channels; channel++)
        dsc_signal_range_fields(at, &shape, &offer->ranges[channel]);
    offer->size = dsc_shape_bytes(&shape);
}

static size_t bits_of(const dsc_content *content, uint64_t frame)
{
    const dsc_signal_digit digit = dsc_signal_digit_of(content, frame);
    return dsc_digit_bits_before(&digit, frame + 1) - dsc_digit_bits_before(&digit, frame);
}

static dsc_status init_splitter(void *state, const dsc_content *content, dsc_reader source,
                                dsc_pool *pool)
{
    const size_t samples =
        dsc_longest_signal_block(content) * (size_t)content->shape.format.channels;
    *(splitter *)state = (splitter){*content, source, NO_BLOCK, DSC_TAKE(pool, uint32_t, samples)};
    return dsc_pool_status(pool);
}

static dsc_status load(splitter *self, const dsc_signal_digit *digit)
{
    const dsc_sample_format *format = &self->content.shape.format;
    const size_t instant = (size_t)(format->channels * format->depth / 8);
    if (digit->start != self->start)
        DSC_TRY(dsc_read_all(self->source, digit->start * instant, digit->length * instant,
                             self->samples));
    self->start = digit->start;
    return DSC_OK;
}

/* Those of one channel that lie from `from` to `to` among its own. */
static uint8_t *split_channel(const splitter *self, const dsc_signal_digit *digit, long channel,
                              size_t from, size_t to, uint8_t *bits)
{
    const dsc_content *content = &self->content;
    const size_t planes = (size_t)dsc_planes_in(content, digit, channel);
    while (planes > 0 && from < to) {
        const size_t index =
            dsc_instant_at(digit->pass, from / planes) * (size_t)content->shape.format.channels;
        const int64_t level = (int64_t)dsc_signal_level(&content->shape, content->ranges[channel],
                                                        self->samples, index + (size_t)channel);
        const uint64_t value =
            (uint64_t)level >> digit->lowest_plane & ((UINT64_C(1) << planes) - 1);
        for (size_t left = planes - from % planes; left > 0 && from < to; from++)
            *bits++ = (value ^ value >> 1) >> --left & 1;
    }
    return bits;
}

static dsc_status split(void *state, uint64_t frame, uint8_t *bits)
{
    splitter *self = state;
    const dsc_content *content = &self->content;
    memset(bits, 0, (size_t)content->frame_bits);
    const dsc_signal_digit digit = dsc_signal_digit_of(content, frame);
    DSC_TRY(load(self, &digit));
    const size_t from = dsc_digit_bits_before(&digit, frame);
    const size_t to = dsc_digit_bits_before(&digit, frame + 1);
    size_t first = 0;
    for (long channel = digit.group; first < to; channel += digit.groups) {
        const size_t end = first + digit.instants * (size_t)dsc_planes_in(content, &digit, channel);
        if (end > from)
            bits = split_channel(self, &digit, channel, from > first ? from - first : 0,
                                 (to < end ? to : end) - first, bits);
        first = end;
    }
    return DSC_OK;
}

static dsc_status init_predictor(void *state, const dsc_content *content,
                                 dsc_thread_pool *thread_pool, dsc_pool *pool)
{
    predictor *self = state;
    self->signals.thread_pool = thread_pool;
    self->content = *content;
    return dsc_signal_predictor_init(&self->signals, &self->content, pool);
}

static void start(void *state, const dsc_sides *sides)
{
    predictor *self = state;
    self->signals.sides = *sides;
    self->signals.digit = (dsc_signal_digit){0};
    self->accepted = 0;
}

/* It is opened only when it is needed, by when the store has had all that came before. */
static const dsc_signal_digit *present_digit(predictor *self)
{
    const dsc_signal_digit *open = &self->signals.digit;
    if (self->accepted >= open->first_frame + open->frames) {
        const dsc_signal_digit next = dsc_signal_digit_of(&self->content, self->accepted);
        dsc_open_signal_digit(&self->signals, &next);
    }
    return open;
}

static bool predict(void *state, uint64_t frame, dsc_reception *reception)
{
    predictor *self = state;
    reception->side_soft = NULL;
    reception->side_count = 0;
    const dsc_signal_digit *digit = present_digit(self);
    if (frame >= digit->first_frame + digit->frames)
        return false;
    const size_t first = dsc_digit_bits_before(digit, frame);
    reception->side_soft = self->signals.ratios + first;
    reception->side_count = dsc_digit_bits_before(digit, frame + 1) - first;
    return true;
}

static dsc_forecast forecast(void *state, uint64_t frame)
{
    predictor *self = state;
    dsc_signal_digit digit = *present_digit(self);
    while (frame >= digit.first_frame + digit.frames)
        if (!dsc_next_signal_digit(&self->content, &digit) || digit.lowest_plane == 0)
            return (dsc_forecast){NAN, 0};
    dsc_forecast found = dsc_forecast_signal_digit(&self->signals, &digit);
    found.bits /= (double)digit.frames;
    return found;
}

static dsc_span accept(void *state, const uint8_t *bits)
{
    predictor *self = state;
    const dsc_signal_digit *digit = present_digit(self);
    const size_t first = dsc_digit_bits_before(digit, self->accepted++);
    for (size_t i = first; i < dsc_digit_bits_before(digit, self->accepted); i++)
        self->signals.bits[i] = bits ? bits[i - first] : self->signals.ratios[i] > 0;
    return self->accepted < digit->first_frame + digit->frames
               ? (dsc_span){NULL, 0}
               : dsc_close_signal_digit(&self->signals);
}

static double cross_entropy(const void *state)
{
    return ((const predictor *)state)->signals.total_bits;
}

const dsc_source_model dsc_signals_model = {
    .is_exact = true,
    .complete_offer = dsc_find_signal_ranges,
    .offer_fields = offer_fields,
    .count_frames = dsc_count_signal_frames,
    .bits_of = bits_of,
    .frames_for_share = dsc_signal_frames_for,
    .sketching = &dsc_signals_sketching,
    .splitter_size = sizeof(splitter),
    .init_splitter = init_splitter,
    .split = split,
    .predictor_size = sizeof(predictor),
    .init_predictor = init_predictor,
    .start = start,
    .predict = predict,
    .accept = accept,
    .forecast = forecast,
    .cross_entropy = cross_entropy,
};
