/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fail.h"
#include "sources/xz/unpacker.h"

#define CHUNK 65536
/* xz takes half a second for this much. A longer file is judged by evenly spaced stretches. */
#define MOST_TRIED (1 << 20)
#define STRETCHES 16
/* Eight times what xz's presets need to unpack. */
#define MOST_MEMORY (1 << 29)

/* Runs either of liblzma's coders over a part. `file` may be zeros, to only count the output. */
static lzma_ret run(lzma_stream *stream, dsc_span part, bool is_last, uint64_t most,
                    dsc_writer file)
{
    stream->next_in = part.bytes;
    stream->avail_in = part.count;
    lzma_ret result = LZMA_OK;
    while (result == LZMA_OK && (is_last || stream->avail_in > 0)) {
        uint8_t chunk[CHUNK];
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        result = lzma_code(stream, is_last ? LZMA_FINISH : LZMA_RUN);
        const size_t count = sizeof chunk - stream->avail_out;
        if (stream->total_out > most ||
            (count > 0 && file.write && !file.write(file.context, chunk, count)))
            return LZMA_BUF_ERROR;
    }
    return result;
}

/* Packs `count` stretches of so many bytes, which lie evenly from the file's start to its end. */
static dsc_status pack(dsc_reader file, uint64_t size, uint64_t count, uint64_t length,
                       dsc_writer packed, uint64_t *packed_size)
{
    lzma_stream stream = LZMA_STREAM_INIT;
    lzma_options_lzma options;
    lzma_lzma_preset(&options, LZMA_PRESET_DEFAULT);
    if (count * length < options.dict_size) /* the memory goes by that */
        options.dict_size = (uint32_t)(count * length + LZMA_DICT_SIZE_MIN);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    lzma_ret result = lzma_stream_encoder(&stream, filters, LZMA_CHECK_CRC64);
    dsc_status status = DSC_OK;
    while (result == LZMA_OK && status == DSC_OK) {
        uint8_t chunk[CHUNK];
        const uint64_t done = stream.total_in;
        const size_t more = count * length - done < CHUNK ? (size_t)(count * length - done) : CHUNK;
        const uint64_t skipped =
            count > 1 ? done / length * (size - count * length) / (count - 1) : 0;
        status = more > 0 ? dsc_read_all(file, done + skipped, more, chunk) : DSC_OK;
        if (status == DSC_OK)
            result = run(&stream, (dsc_span){chunk, more}, more == 0, UINT64_MAX, packed);
    }
    *packed_size = stream.total_out;
    lzma_end(&stream);
    DSC_TRY(status);
    if (result == LZMA_MEM_ERROR)
        return DSC_FAIL(DSC_NO_MEMORY, "out of memory");
    return result == LZMA_STREAM_END ? DSC_OK : DSC_FAIL(DSC_INVALID, "it could not be packed");
}

dsc_status dsc_xz_estimate(dsc_reader file, uint64_t size, uint64_t *packed_size)
{
    if (size <= MOST_TRIED)
        return pack(file, size, 1, size, (dsc_writer){0}, packed_size);
    DSC_TRY(pack(file, size, STRETCHES, MOST_TRIED / STRETCHES, (dsc_writer){0}, packed_size));
    *packed_size = *packed_size * size / MOST_TRIED;
    return DSC_OK;
}

dsc_status dsc_xz_pack(dsc_reader file, uint64_t size, dsc_writer packed, uint64_t *packed_size)
{
    const uint64_t most = (uint64_t)(DSC_WORTH_PACKING * (double)size);
    *packed_size = 0;
    if (size > MOST_TRIED)
        DSC_TRY(dsc_xz_estimate(file, size, packed_size));
    if (*packed_size <= most)
        DSC_TRY(pack(file, size, 1, size, packed, packed_size));
    *packed_size = *packed_size <= most ? *packed_size : 0;
    return DSC_OK;
}

dsc_status dsc_unpacker_start(dsc_unpacker *unpacker, const dsc_offer *offer)
{
    unpacker->packed_size = offer->size;
    unpacker->unpacked_size = offer->unpacked_size;
    return lzma_stream_decoder(&unpacker->stream, MOST_MEMORY, 0) == LZMA_OK
               ? DSC_OK
               : DSC_FAIL(DSC_NO_MEMORY, "out of memory");
}

void dsc_unpacker_release(dsc_unpacker *unpacker)
{
    lzma_end(&unpacker->stream);
}

dsc_status dsc_unpack(dsc_unpacker *unpacker, dsc_span part, dsc_writer file)
{
    lzma_stream *stream = &unpacker->stream;
    const bool is_last = stream->total_in + part.count == unpacker->packed_size;
    const lzma_ret result = run(stream, part, is_last, unpacker->unpacked_size, file);
    if (is_last ? result == LZMA_STREAM_END && stream->total_out == unpacker->unpacked_size
                : result == LZMA_OK)
        return DSC_OK;
    return DSC_FAIL(DSC_INVALID, "it does not unpack to the size that was offered");
}
