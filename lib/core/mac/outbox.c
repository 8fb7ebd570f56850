/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The segment that a sender's bits or packets are filling, and the rule for when it leaves. */
#include "base/bits.h"
#include "base/fail.h"
#include "mac/feed.h"
#include "mac/pdu_list.h"

#include <math.h>
#include <pthread.h>

/* Shares of max_delay. While data flows, the receiver is told to poll after the second, which
 * leaves the rest for the round trip. A poll that finds data older than the first gets it. */
#define RIPE_SHARE 0.5
#define PAUSE_SHARE 0.75
/* Seconds. It limits the airtime of polls, where the sender may not ring. */
#define SHORTEST_PAUSE 0.005

struct dsc_outbox {
    dsc_pool pool;
    pthread_mutex_t mutex;
    bool has_packets;
    double max_delay;
    dsc_news ending; /* DSC_SEGMENT_PENDING until it is closed */

    uint8_t *bytes;
    dsc_extent extent;
    uint64_t items; /* the segment's bits or packets */
    bool is_full;
    double waiting_since; /* or NAN */

    dsc_pdu_entry entry; /* of the segment's last packet, */
    uint8_t *metadata;   /* and its metadata */
    uint64_t pdus_without_id;

    double taken_at; /* these three are of the segment before */
    uint64_t taken_items;
    bool was_full;
};

dsc_status dsc_outbox_create(bool packets, double max_delay, dsc_outbox **outbox)
{
    DSC_TRY(dsc_check_range("max_delay", max_delay, 0, 3600));
    dsc_pool pool = {0};
    dsc_outbox *made = DSC_TAKE(&pool, dsc_outbox, 1);
    uint8_t *bytes = DSC_TAKE(&pool, uint8_t, DSC_MOST_SEGMENT_BYTES + 1);
    uint8_t *metadata = DSC_TAKE(&pool, uint8_t, DSC_MAX_METADATA_BYTES);
    const dsc_status status = dsc_pool_status(&pool);
    if (status != DSC_OK) {
        dsc_pool_release(pool);
        return status;
    }
    *made = (dsc_outbox){.pool = pool,
                         .has_packets = packets,
                         .max_delay = max_delay,
                         .ending = DSC_SEGMENT_PENDING,
                         .bytes = bytes,
                         .waiting_since = NAN,
                         .metadata = metadata,
                         .taken_at = -INFINITY};
    pthread_mutex_init(&made->mutex, NULL);
    *outbox = made;
    return DSC_OK;
}

void dsc_outbox_destroy(dsc_outbox *outbox)
{
    if (!outbox)
        return;
    pthread_mutex_destroy(&outbox->mutex);
    dsc_pool_release(outbox->pool);
}

size_t dsc_outbox_add_bits(dsc_outbox *outbox, const uint8_t *bits, size_t count)
{
    pthread_mutex_lock(&outbox->mutex);
    const uint64_t held = outbox->items;
    const bool is_open = !outbox->has_packets && outbox->ending == DSC_SEGMENT_PENDING;
    const size_t room = is_open ? DSC_SEGMENT_BITS - held : 0;
    count = count < room ? count : room;
    if (count > 0) {
        dsc_pack_bytes(bits, held % 8, count, outbox->bytes + held / 8);
        outbox->extent.bits = outbox->items += count;
        outbox->is_full = count == room;
    }
    pthread_mutex_unlock(&outbox->mutex);
    return count;
}

dsc_status dsc_check_pdu(const dsc_pdu *pdu)
{
    if (pdu->size > DSC_MAX_PDU_BYTES)
        return DSC_FAIL(DSC_INVALID, "its %zu bytes are past the limit of 1 MiB", pdu->size);
    if (pdu->metadata_size > DSC_MAX_METADATA_BYTES)
        return DSC_FAIL(DSC_INVALID, "its metadata of %zu bytes is past the limit of 64 KiB",
                        pdu->metadata_size);
    if (pdu->size + pdu->metadata_size == 0)
        return DSC_FAIL(DSC_INVALID, "it is empty");
    return DSC_OK;
}

static dsc_pdu_entry entry_for(const dsc_outbox *outbox, const dsc_pdu *pdu)
{
    const uint8_t *own = pdu->metadata;
    const size_t size = pdu->metadata_size;
    const size_t size_before = outbox->entry.metadata_size;
    const size_t shorter = size < size_before ? size : size_before;
    dsc_pdu_entry entry = {
        pdu->size, size,        0,
        0,         pdu->has_id, (pdu->has_id ? pdu->id : outbox->pdus_without_id) & DSC_ID_MASK};
    while (entry.same_start < shorter &&
           own[entry.same_start] == outbox->metadata[entry.same_start])
        entry.same_start++;
    while (entry.same_start + entry.same_end < shorter &&
           own[size - 1 - entry.same_end] == outbox->metadata[size_before - 1 - entry.same_end])
        entry.same_end++;
    return entry;
}

static bool append(dsc_outbox *outbox, const dsc_pdu *pdu)
{
    dsc_extent *extent = &outbox->extent;
    dsc_pdu_entry entry = entry_for(outbox, pdu);
    const size_t changed = dsc_changed_metadata(&entry);
    const uint64_t bits = extent->bits + 8 * (changed + pdu->size);
    dsc_fields at = dsc_fields_writing(extent->list + extent->list_bits,
                                       DSC_LONGEST_PDU_LIST - extent->list_bits);
    dsc_pdu_entry_fields(&at, &outbox->entry, &entry);
    if (at.failed || (bits > DSC_SEGMENT_BITS && outbox->items > 0))
        return false;
    uint8_t *next = outbox->bytes + extent->bits / 8;
    if (pdu->metadata_size > 0) {
        memcpy(outbox->metadata, pdu->metadata, pdu->metadata_size);
        memcpy(next, outbox->metadata + entry.same_start, changed);
    }
    if (pdu->size > 0)
        memcpy(next + changed, pdu->data, pdu->size);
    extent->bits = bits;
    extent->list_bits += at.used;
    outbox->entry = entry;
    outbox->pdus_without_id += !pdu->has_id;
    outbox->items++;
    return true;
}

bool dsc_outbox_add_pdu(dsc_outbox *outbox, const dsc_pdu *pdu)
{
    pthread_mutex_lock(&outbox->mutex);
    const bool may_add = outbox->has_packets && outbox->ending == DSC_SEGMENT_PENDING &&
                         !outbox->is_full && dsc_check_pdu(pdu) == DSC_OK;
    const bool is_added = may_add && append(outbox, pdu);
    outbox->is_full |= may_add && (!is_added || outbox->extent.bits >= DSC_SEGMENT_BITS);
    pthread_mutex_unlock(&outbox->mutex);
    return is_added;
}

void dsc_outbox_close(dsc_outbox *outbox, bool is_broken)
{
    pthread_mutex_lock(&outbox->mutex);
    if (outbox->ending == DSC_SEGMENT_PENDING)
        outbox->ending = is_broken ? DSC_SOURCE_FAILED : DSC_NO_MORE_SEGMENTS;
    pthread_mutex_unlock(&outbox->mutex);
}

/* As in Nagle's algorithm, packets wait for each other only once they have shown that they flow:
 * after a quiet time, or while they come one at a time, they leave at once. */
static bool is_lone(const dsc_outbox *outbox, double now)
{
    return outbox->has_packets && (now - outbox->taken_at >= 2 * outbox->max_delay ||
                                   (outbox->items == 1 && outbox->taken_items == 1));
}

static dsc_news watch(void *context, double now)
{
    dsc_outbox *outbox = context;
    pthread_mutex_lock(&outbox->mutex);
    dsc_news news = outbox->ending;
    if (outbox->items > 0) {
        outbox->waiting_since = fmin(outbox->waiting_since, now);
        if (outbox->is_full || news != DSC_SEGMENT_PENDING || is_lone(outbox, now) ||
            now - outbox->waiting_since >= RIPE_SHARE * outbox->max_delay)
            news = DSC_SEGMENT_TAKEN;
    }
    pthread_mutex_unlock(&outbox->mutex);
    return news;
}

static double take(void *context, double now, dsc_segment *segment, dsc_segment_status *status)
{
    dsc_outbox *outbox = context;
    pthread_mutex_lock(&outbox->mutex);
    const double since = outbox->waiting_since;
    const uint64_t bits = segment->bits = outbox->extent.bits;
    dsc_finish_last_byte(outbox->bytes, bits);
    memcpy(segment->bytes, outbox->bytes, dsc_divide_up(bits, 8));
    status->extent = outbox->extent;
    status->extent.is_lone = is_lone(outbox, now);

    outbox->taken_at = now;
    outbox->taken_items = outbox->items;
    outbox->was_full = outbox->is_full;
    outbox->extent.position += outbox->items;
    outbox->extent.bits = outbox->extent.list_bits = outbox->items = 0;
    outbox->entry = (dsc_pdu_entry){0};
    outbox->is_full = false;
    outbox->waiting_since = NAN;
    pthread_mutex_unlock(&outbox->mutex);
    return since;
}

static double pause_of(void *context, double now)
{
    dsc_outbox *outbox = context;
    pthread_mutex_lock(&outbox->mutex);
    const bool has_more = outbox->is_full || outbox->ending != DSC_SEGMENT_PENDING ||
                          (outbox->was_full && now == outbox->taken_at);
    const double waited = fmax(now - outbox->waiting_since, 0);
    pthread_mutex_unlock(&outbox->mutex);
    return has_more ? 0 : fmax(PAUSE_SHARE * outbox->max_delay - waited, SHORTEST_PAUSE);
}

dsc_supplier dsc_supplier_of_outbox(dsc_outbox *outbox)
{
    return (dsc_supplier){outbox, watch, take, pause_of};
}

dsc_model dsc_model_of_outbox(const dsc_outbox *outbox)
{
    return outbox->has_packets ? DSC_PACKETS_MODEL : DSC_BIT_STREAM_MODEL;
}
