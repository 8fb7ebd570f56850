#include "link/connection/digest.h"

#include "base/fail.h"

#define CHUNK 16384

void dsc_digester_start(dsc_digester *digester)
{
    sha256_init(digester);
}

void dsc_digester_add(dsc_digester *digester, dsc_span span)
{
    sha256_update(digester, span.count, span.bytes);
}

dsc_digest dsc_digester_finish(dsc_digester *digester)
{
    dsc_digest digest;
    sha256_digest(digester, sizeof digest.bytes, digest.bytes);
    return digest;
}

dsc_status dsc_digest_content(dsc_reader content, uint64_t size, dsc_digest *digest)
{
    dsc_digester digester;
    dsc_digester_start(&digester);
    for (uint64_t done = 0; done < size; done += CHUNK) {
        uint8_t bytes[CHUNK];
        const size_t count = size - done < CHUNK ? (size_t)(size - done) : CHUNK;
        DSC_TRY(dsc_read_all(content, done, count, bytes));
        dsc_digester_add(&digester, (dsc_span){bytes, count});
    }
    *digest = dsc_digester_finish(&digester);
    return DSC_OK;
}
