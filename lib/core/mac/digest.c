/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/digest.h"

#include "base/fail.h"

/* Bytes hashed at a time: small enough for the stack, and a whole number of samples. */
#define CHUNK 16384

void dsc_digester_start(dsc_digester *digester)
{
    sha256_init(&digester->hash);
    digester->bytes = 0;
}

void dsc_digester_add(dsc_digester *digester, const dsc_content *content, dsc_span span)
{
    const dsc_picture_shape *shape = &content->shape;
    const bool is_quantised = shape->max_error > 0 && digester->bytes >= content->preface;
    digester->bytes += span.count;
    for (size_t done = 0; done < span.count; done += CHUNK) {
        uint16_t chunk[CHUNK / 2];
        const size_t count = span.count - done < CHUNK ? span.count - done : CHUNK;
        memcpy(chunk, (const uint8_t *)span.bytes + done, count);
        for (size_t i = 0; is_quantised && i < 8 * count / (size_t)shape->format.depth; i++)
            dsc_set_sample(shape, chunk, i, dsc_level_of(shape, dsc_sample_at(shape, chunk, i)));
        sha256_update(&digester->hash, count, (const uint8_t *)chunk);
    }
}

dsc_digest dsc_digester_finish(dsc_digester *digester)
{
    dsc_digest digest;
    sha256_digest(&digester->hash, sizeof digest.bytes, digest.bytes);
    return digest;
}

dsc_status dsc_digest_content(const dsc_content *content, dsc_reader reader, dsc_digest *digest)
{
    dsc_digester digester;
    dsc_digester_start(&digester);
    while (digester.bytes < content->size) {
        uint8_t bytes[CHUNK];
        const uint64_t done = digester.bytes;
        const uint64_t left = (done < content->preface ? content->preface : content->size) - done;
        const size_t count = left < CHUNK ? (size_t)left : CHUNK;
        DSC_TRY(dsc_read_all(reader, done, count, bytes));
        dsc_digester_add(&digester, content, (dsc_span){bytes, count});
    }
    *digest = dsc_digester_finish(&digester);
    return DSC_OK;
}
