/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A digest of a whole content: the first half of its SHA-256. With a max_error it is of the
 * samples' levels, and so proves that bound. */
#ifndef DSC_LINK_CONNECTION_DIGEST_H
#define DSC_LINK_CONNECTION_DIGEST_H

#include "sources/source_model.h"

#include <nettle/sha2.h>
#include <string.h>

typedef struct {
    uint8_t bytes[16];
} dsc_digest;

typedef struct sha256_ctx dsc_digester;

void dsc_digester_start(dsc_digester *digester);
void dsc_digester_add(dsc_digester *digester, const dsc_content *content, dsc_span span);
dsc_digest dsc_digester_finish(dsc_digester *digester);

dsc_digest dsc_digest_of(const dsc_content *content, dsc_span whole);
dsc_status dsc_digest_content(const dsc_content *content, dsc_reader reader, dsc_digest *digest);

static inline bool dsc_digests_agree(const dsc_digest *a, const dsc_digest *b)
{
    return memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0;
}

#endif
