/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The end-to-end integrity check: the first 128 bits of the content's SHA-256. With a max_error it
 * covers the quantised samples, and so verifies that error bound. */
#ifndef DSC_MAC_DIGEST_H
#define DSC_MAC_DIGEST_H

#include "sources/source_model.h"

#include <nettle/sha2.h>
#include <string.h>

typedef struct {
    uint8_t bytes[16];
} dsc_digest;

typedef struct {
    struct sha256_ctx hash;
    uint64_t bytes; /* of the content so far */
} dsc_digester;

void dsc_digester_start(dsc_digester *digester);
/* A span must not cross from the preface into the samples. */
void dsc_digester_add(dsc_digester *digester, const dsc_content *content, dsc_span span);
dsc_digest dsc_digester_finish(dsc_digester *digester);

dsc_status dsc_digest_content(const dsc_content *content, dsc_reader reader, dsc_digest *digest);

static inline bool dsc_digests_agree(const dsc_digest *a, const dsc_digest *b)
{
    return memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0;
}

#endif
