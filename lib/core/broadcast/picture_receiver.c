/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "broadcast/picture_receiver.h"

#include "base/fail.h"
#include "base/pool.h"
#include "broadcast/receiver.h"
#include "sources/picture/shape.h"

struct dsc_picture_receiver {
    dsc_pool pool;
    dsc_receiver *receiver;
    dsc_predictor *predictor;
    size_t frame_bits, frames; /* in a picture */
    size_t sample_bytes;
    void *samples;

    bool is_started;
    uint64_t finished, accepted; /* pictures, and frames of the present one */
    uint8_t *lost;
    dsc_picture picture;
};

static dsc_status init(dsc_picture_receiver *self, const dsc_sample_format *format, long frame_bits)
{
    DSC_TRY(dsc_count_plane_frames(format, frame_bits, &self->frames));
    dsc_receiver_set_stride(self->receiver, self->frames);
    self->frame_bits = (size_t)frame_bits;
    self->sample_bytes = (size_t)format->depth / 8;
    self->lost = DSC_TAKE(&self->pool, uint8_t, self->frames);
    self->samples =
        dsc_pool_take(&self->pool, dsc_shape_bytes(&(dsc_picture_shape){.format = *format}), 1);
    DSC_TRY(dsc_pool_status(&self->pool));
    return dsc_predictor_create(format, frame_bits, &self->predictor);
}

dsc_status dsc_picture_receiver_create(dsc_receiver *receiver, const dsc_sample_format *format,
                                       long frame_bits, dsc_picture_receiver **made)
{
    dsc_pool pool = {0};
    dsc_picture_receiver *self = DSC_TAKE(&pool, dsc_picture_receiver, 1);
    if (!self)
        return dsc_pool_status(&pool);
    *self = (dsc_picture_receiver){.pool = pool, .receiver = receiver};
    const dsc_status status = init(self, format, frame_bits);
    if (status == DSC_OK)
        *made = self;
    else
        dsc_picture_receiver_destroy(self);
    return status;
}

void dsc_picture_receiver_destroy(dsc_picture_receiver *self)
{
    if (!self)
        return;
    dsc_predictor_destroy(self->predictor);
    dsc_pool_release(self->pool);
}

bool dsc_picture_is_started(const dsc_picture_receiver *self)
{
    return self->is_started;
}

void dsc_picture_start(dsc_picture_receiver *self, const void *side, size_t bytes)
{
    dsc_predictor_start(self->predictor, side, bytes / self->sample_bytes);
    self->picture =
        (dsc_picture){.number = self->finished, .samples = self->samples, .lost = self->lost};
    self->is_started = true;
}

bool dsc_picture_is_under_way(const dsc_picture_receiver *self)
{
    return self->accepted > 0;
}

static void predict(const dsc_picture_receiver *self, uint64_t frame, dsc_reception *reception)
{
    const uint64_t first = self->finished * self->frames;
    if (self->is_started && frame >= first)
        reception->side_soft = dsc_predict(self->predictor, frame - first);
    reception->side_count = reception->side_soft ? self->frame_bits : 0;
}

const dsc_picture *dsc_picture_advance(dsc_picture_receiver *self)
{
    dsc_delivery delivery = {0};
    if (dsc_receiver_is_ready(self->receiver))
        delivery = dsc_receiver_deliver(self->receiver, &(dsc_reception){0});
    self->lost[self->accepted++] = !delivery.report.crc_ok;
    self->picture.symbols += delivery.symbols;
    dsc_predictor_accept(self->predictor, delivery.report.crc_ok ? delivery.bits : NULL,
                         delivery.report.crc_ok);
    if (self->accepted < self->frames)
        return NULL;
    dsc_predictor_picture(self->predictor, self->samples);
    self->finished++;
    self->accepted = 0;
    self->is_started = false;
    return &self->picture;
}

dsc_status dsc_picture_take(dsc_picture_receiver *self, dsc_reception *reception,
                            dsc_report *report, dsc_feedback *feedback)
{
    const dsc_header *header = dsc_receiver_header(self->receiver);
    if (header->mode != DSC_SILENT)
        predict(self, header->frame, reception);
    DSC_TRY(dsc_receiver_take(self->receiver, reception, report, feedback));

    /* The caller advances over the last frame itself, since that returns the picture. */
    while (self->is_started && dsc_receiver_is_ready(self->receiver) &&
           self->accepted + 1 < self->frames)
        dsc_picture_advance(self);
    dsc_reception next = {0};
    predict(self, dsc_receiver_next_new_frame(self->receiver), &next);
    dsc_receiver_foresee(self->receiver, &next, feedback);
    return DSC_OK;
}
