/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sources/source_model.h"

#include <gnuradio/dsc/core/table.h>

#include "base/fail.h"

#include <string.h>

void dsc_max_error_field(dsc_fields *at, dsc_offer *offer)
{
    const uint64_t max_error = dsc_golomb_field(at, 0, offer->max_error);
    at->failed = at->failed || max_error > UINT16_MAX;
    offer->max_error = (unsigned)max_error;
}

size_t dsc_read_some(dsc_reader reader, uint64_t offset, size_t count, void *bytes)
{
    const size_t read = reader.read ? reader.read(reader.context, offset, count, bytes) : 0;
    return read < count ? read : count;
}

dsc_status dsc_read_all(dsc_reader reader, uint64_t offset, size_t count, void *bytes)
{
    if (dsc_read_some(reader, offset, count, bytes) < count)
        return DSC_FAIL(DSC_INVALID, "the content could not be read to its end");
    return DSC_OK;
}

static size_t read_span(void *context, uint64_t offset, size_t count, void *bytes)
{
    const dsc_span *span = context;
    if (offset >= span->count)
        return 0;
    const size_t held = count < span->count - offset ? count : span->count - offset;
    memcpy(bytes, (const uint8_t *)span->bytes + offset, held);
    return held;
}

dsc_reader dsc_reader_of(dsc_span *span)
{
    return (dsc_reader){span, read_span};
}

dsc_status dsc_check_packing(const dsc_offer *offer)
{
    const dsc_sample_format *format = &offer->format;
    const uint64_t size = offer->unpacked_size;
    DSC_TRY(dsc_check_range("packing", offer->packing, DSC_NOT_PACKED, DSC_TABLE));
    if (offer->packing == DSC_XZ &&
        (offer->model != DSC_BITS_MODEL || offer->size == 0 || size > DSC_MAX_CONTENT_BYTES))
        return DSC_FAIL(DSC_INVALID, "xz is for bits that unpack to at most 4 GiB");
    /* Each row takes a byte of the text or more. */
    if (offer->packing == DSC_TABLE &&
        (offer->model != DSC_SIGNALS_MODEL || format->depth != 32 || !format->is_signed ||
         offer->max_error > 0 || size > DSC_MAX_TABLE_BYTES || format->width < 1 ||
         (uint64_t)format->width > size || format->channels > DSC_MAX_SIGNALS ||
         offer->preface == 0 || offer->preface > 2 * DSC_MAX_TABLE_BYTES))
        return DSC_FAIL(DSC_INVALID, "its format and sizes do not describe a table");
    return DSC_OK;
}
