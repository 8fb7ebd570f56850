/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/side_stores.h"

#include <stdlib.h>

/* Room for several of the longest packets, or some forty thousand of 100 bytes. */
#define MOST_SIDE_PDU_BYTES (1 << 25)
/* Each time, a quarter of them gives way. */
#define MISSES_TO_GIVE_WAY 4

static int8_t sure_side(bool bit)
{
    return bit ? INT8_MAX : -INT8_MAX;
}

static int8_t quantised(float llr)
{
    const float steps = llr / DSC_SIDE_STEP + (llr < 0 ? -0.5F : 0.5F);
    return (int8_t)(steps > INT8_MAX    ? INT8_MAX
                    : steps < -INT8_MAX ? -INT8_MAX
                    : isnan(steps)      ? 0
                                        : steps);
}

void dsc_convert_side(dsc_side_form form, const void *items, size_t first, size_t count,
                      int8_t *side)
{
    const uint8_t *bytes = items;
    for (size_t i = 0; form == DSC_SIDE_BITS && i < count; i++)
        side[i] = sure_side(bytes[first + i] & 1);
    for (size_t i = 0; form == DSC_SIDE_BYTES && i < count; i++)
        side[i] = sure_side(bytes[(first + i) / 8] << (first + i) % 8 & 0x80);
    for (size_t i = 0; form == DSC_SIDE_FLOATS && i < count; i++)
        side[i] = quantised(((const float *)items)[first + i]);
}

/* The longest run from `position` that neither wraps round nor passes `end`. */
static size_t run_from(uint64_t position, uint64_t end)
{
    const size_t to_wrap = DSC_SIDE_RING_BITS - position % DSC_SIDE_RING_BITS;
    return end - position < to_wrap ? end - position : to_wrap;
}

void dsc_side_ring_put(dsc_side_ring *ring, uint64_t position, dsc_side_form form,
                       const void *items, size_t count)
{
    if (position > ring->end) { /* what lies in the gap is of other positions */
        memset(ring->values, 0, DSC_SIDE_RING_BITS);
        ring->end = position;
    }
    for (size_t run = 0; ring->end < position + count; ring->end += run) {
        run = run_from(ring->end, position + count);
        dsc_convert_side(form, items, ring->end - position, run,
                         ring->values + ring->end % DSC_SIDE_RING_BITS);
    }
}

void dsc_side_ring_get(const dsc_side_ring *ring, uint64_t position, size_t count, int8_t *side)
{
    const uint64_t oldest = ring->end > DSC_SIDE_RING_BITS ? ring->end - DSC_SIDE_RING_BITS : 0;
    const uint64_t end = position + count < ring->end ? position + count : ring->end;
    for (uint64_t at = position > oldest ? position : oldest; at < end; at += run_from(at, end))
        memcpy(side + (at - position), ring->values + at % DSC_SIDE_RING_BITS, run_from(at, end));
}

static uint64_t key_of(const dsc_pdu_entry *entry)
{
    return (entry->id & DSC_ID_MASK) << 1 | entry->has_id;
}

/* Fibonacci hashing, which spreads ids of any stride. */
static size_t bucket_of(uint64_t key)
{
    return (key * UINT64_C(0x9e3779b97f4a7c15) >> 40) % DSC_SIDE_PDU_BUCKETS;
}

void dsc_side_pdus_init(dsc_side_pdus *pdus)
{
    TAILQ_INIT(&pdus->all);
    for (size_t i = 0; i < DSC_SIDE_PDU_BUCKETS; i++)
        TAILQ_INIT(&pdus->buckets[i]);
}

static void forget(dsc_side_pdus *pdus, dsc_side_pdu *pdu)
{
    TAILQ_REMOVE(&pdus->all, pdu, by_age);
    TAILQ_REMOVE(&pdus->buckets[bucket_of(pdu->key)], pdu, by_id);
    pdus->bytes -= sizeof *pdu + pdu->bits;
    free(pdu);
}

/* Forgets the oldest, up to that serial, until it holds at most `bytes`. */
static void shrink(dsc_side_pdus *pdus, size_t bytes, uint64_t serial)
{
    for (dsc_side_pdu *next = TAILQ_FIRST(&pdus->all);
         next && pdus->bytes > bytes && next->serial < serial;) {
        dsc_side_pdu *oldest = next;
        next = TAILQ_NEXT(next, by_age);
        forget(pdus, oldest);
    }
}

void dsc_side_pdus_release(dsc_side_pdus *pdus)
{
    shrink(pdus, 0, UINT64_MAX);
}

dsc_side_pdu *dsc_side_pdus_add(dsc_side_pdus *pdus, const dsc_pdu_entry *entry, size_t bits)
{
    const size_t bytes = sizeof(dsc_side_pdu) + bits;
    shrink(pdus, MOST_SIDE_PDU_BYTES - bytes, pdus->stale_before);
    dsc_side_pdu *made = pdus->bytes + bytes <= MOST_SIDE_PDU_BYTES ? malloc(bytes) : NULL;
    if (!made)
        return NULL;
    *made = (dsc_side_pdu){.key = key_of(entry), .serial = pdus->added++, .bits = bits};
    TAILQ_INSERT_TAIL(&pdus->all, made, by_age);
    TAILQ_INSERT_TAIL(&pdus->buckets[bucket_of(made->key)], made, by_id);
    pdus->bytes += bytes;
    return made;
}

dsc_side_pdu *dsc_side_pdus_find(const dsc_side_pdus *pdus, const dsc_pdu_entry *entry)
{
    const uint64_t key = key_of(entry);
    dsc_side_pdu *found = NULL;
    for (dsc_side_pdu *each = TAILQ_FIRST(&pdus->buckets[bucket_of(key)]);
         each && (!found || found->serial < pdus->stale_before); each = TAILQ_NEXT(each, by_id))
        found = each->key == key ? each : found;
    return found;
}

void dsc_side_pdus_note_segment(dsc_side_pdus *pdus, bool has_found_any)
{
    pdus->misses = has_found_any ? 0 : pdus->misses + 1;
    if (pdus->misses > 0 && pdus->misses % MISSES_TO_GIVE_WAY == 0)
        pdus->stale_before += (pdus->added - pdus->stale_before + 3) / 4;
}

void dsc_side_pdus_claim(dsc_side_pdus *pdus, dsc_side_pdu *pdu, int senders)
{
    if (pdus->stale_before <= pdu->serial)
        pdus->stale_before = pdu->serial + 1;
    if (++pdu->claims >= senders)
        forget(pdus, pdu);
}
