/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "broadcast/picture_receiver.h"

#include "base/fail.h"
#include "broadcast/receiver.h"
#include "sources/source_model.h"

struct dsc_picture_receiver {
    dsc_pool pool;
    dsc_receiver *receiver;
    const dsc_source_model *model;
    void *predictor;
    uint64_t frames; /* in a picture */

    bool is_started;
    uint64_t finished, accepted; /* pictures, and frames of the present one */
    uint8_t *lost;
    dsc_picture picture;
};

static dsc_status init(dsc_picture_receiver *self, const dsc_sample_format *format, long frame_bits)
{
    const dsc_picture_shape shape = {.format = *format};
    DSC_TRY(dsc_check_shape(&shape));
    const dsc_content content = {dsc_shape_bytes(&shape), shape, frame_bits, .is_narrow = true};
    DSC_TRY(self->model->count_frames(&content, &self->frames));
    dsc_receiver_set_stride(self->receiver, self->frames);
    self->lost = DSC_TAKE(&self->pool, uint8_t, self->frames);
    self->predictor = dsc_pool_take(&self->pool, 1, self->model->predictor_size);
    DSC_TRY(dsc_pool_status(&self->pool));
    return self->model->init_predictor(self->predictor, &content, NULL, &self->pool);
}

dsc_status dsc_picture_receiver_create(dsc_receiver *receiver, const dsc_sample_format *format,
                                       long frame_bits, dsc_picture_receiver **made)
{
    dsc_pool pool = {0};
    dsc_picture_receiver *self = DSC_TAKE(&pool, dsc_picture_receiver, 1);
    if (!self)
        return dsc_pool_status(&pool);
    *self = (dsc_picture_receiver){.pool = pool, .receiver = receiver, .model = &dsc_planes_model};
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
    if (self->predictor)
        self->model->release_predictor(self->predictor);
    dsc_pool_release(self->pool);
}

bool dsc_picture_is_started(const dsc_picture_receiver *self)
{
    return self->is_started;
}

void dsc_picture_start(dsc_picture_receiver *self, const void *side, size_t bytes)
{
    self->model->start(self->predictor, &(dsc_sides){1, {dsc_reader_of(&(dsc_span){side, bytes})}});
    self->picture = (dsc_picture){.number = self->finished, .lost = self->lost};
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
        self->model->predict(self->predictor, frame - first, reception);
}

const dsc_picture *dsc_picture_advance(dsc_picture_receiver *self)
{
    dsc_delivery delivery = {0};
    if (dsc_receiver_is_ready(self->receiver))
        delivery = dsc_receiver_deliver(self->receiver, &(dsc_reception){0});
    self->lost[self->accepted++] = !delivery.report.crc_ok;
    self->picture.symbols += delivery.symbols;
    self->picture.samples =
        self->model->accept(self->predictor, delivery.report.crc_ok ? delivery.bits : NULL).bytes;
    if (self->accepted < self->frames)
        return NULL;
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

    /* The last frame is left to the caller, who must be given the picture. */
    while (self->is_started && dsc_receiver_is_ready(self->receiver) &&
           self->accepted + 1 < self->frames)
        dsc_picture_advance(self);
    dsc_reception next = {0};
    predict(self, dsc_receiver_next_new_frame(self->receiver), &next);
    dsc_receiver_foresee(self->receiver, &next, feedback);
    return DSC_OK;
}
