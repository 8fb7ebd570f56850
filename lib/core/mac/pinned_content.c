/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/pinned_content.h"

#include "base/fail.h"
#include "mac/key.h"
#include "sources/source_model.h"

#include <nettle/umac.h>
#include <string.h>

/* About a frame, so that little is read in vain. The hashes of 4 GiB then take 2 MiB. */
#define CHUNK 16384
#define NO_CHUNK UINT64_MAX

struct dsc_pinned_content {
    dsc_reader content;
    uint64_t size;
    struct umac64_ctx mac; /* far faster than SHA-256, and as good while its key stays here */
    uint64_t *hashes;      /* of each chunk, or 0 until it has been read */
    uint64_t held;         /* the chunk that is in `bytes` */
    bool has_changed;
    uint8_t bytes[CHUNK];
};

dsc_status dsc_pin_content(dsc_reader content, uint64_t size, dsc_pool *pool,
                           dsc_pinned_content **pinned)
{
    uint8_t key[UMAC_KEY_SIZE];
    DSC_TRY(dsc_random_bytes(key, sizeof key));
    dsc_pinned_content *made = DSC_TAKE(pool, dsc_pinned_content, 1);
    uint64_t *hashes = DSC_TAKE(pool, uint64_t, size / CHUNK + 1);
    DSC_TRY(dsc_pool_status(pool));
    made->content = content;
    made->size = size;
    made->hashes = hashes;
    made->held = NO_CHUNK;
    umac64_set_key(&made->mac, key);
    *pinned = made;
    return DSC_OK;
}

static size_t size_of(const dsc_pinned_content *self, uint64_t chunk)
{
    const uint64_t left = self->size - chunk * CHUNK;
    return left < CHUNK ? (size_t)left : CHUNK;
}

static bool hold(dsc_pinned_content *self, uint64_t chunk)
{
    if (self->held == chunk)
        return true;
    self->held = NO_CHUNK;
    const size_t count = size_of(self, chunk);
    if (dsc_read_some(self->content, chunk * CHUNK, count, self->bytes) != count)
        return false;
    uint64_t hash = 0;
    umac64_set_nonce(&self->mac, sizeof chunk, (const uint8_t *)&chunk);
    umac64_update(&self->mac, count, self->bytes);
    umac64_digest(&self->mac, sizeof hash, (uint8_t *)&hash);
    hash |= 1;
    if (self->hashes[chunk] != 0 && self->hashes[chunk] != hash) {
        self->has_changed = true;
        return false;
    }
    self->hashes[chunk] = hash;
    self->held = chunk;
    return true;
}

static size_t read_pinned(void *context, uint64_t offset, size_t count, void *bytes)
{
    dsc_pinned_content *self = context;
    size_t done = 0;
    while (done < count && offset + done < self->size && hold(self, (offset + done) / CHUNK)) {
        const size_t from = (offset + done) % CHUNK;
        const size_t left = size_of(self, self->held) - from;
        const size_t part = left < count - done ? left : count - done;
        memcpy((uint8_t *)bytes + done, self->bytes + from, part);
        done += part;
    }
    return done;
}

dsc_reader dsc_pinned_reader(dsc_pinned_content *pinned)
{
    return (dsc_reader){pinned, read_pinned};
}

bool dsc_pinned_content_has_changed(const dsc_pinned_content *pinned)
{
    return pinned->has_changed;
}
