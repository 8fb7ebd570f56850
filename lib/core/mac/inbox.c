/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A receiver's bits or packets: it pairs each segment with its side information, and holds what has
 * arrived until the program takes it. */
#include "mac/inbox.h"

#include "base/bits.h"
#include "base/fail.h"
#include "mac/side_stores.h"

#include <pthread.h>
#include <stdlib.h>

/* Side bits may run this far ahead of the data. A source that feeds both ends stalls unless it is
 * more than all that a sender holds. The rest of the ring keeps the past, for a restarted sender.
 */
#define SIDE_LEAD_BITS ((DSC_OPEN_SEGMENTS + 1) * DSC_SEGMENT_BITS + (1 << 19))
/* While this much waits for the program, its sender is held back. */
#define MOST_HELD_BYTES (2 * (size_t)DSC_SEGMENT_BITS / 8)

/* A segment that has arrived. */
typedef struct arrival {
    STAILQ_ENTRY(arrival) link;
    dsc_extent extent;
    uint64_t taken;    /* of its bits or packets */
    dsc_pdu_walk walk; /* over its packets */
    uint8_t bytes[];
} arrival;

struct dsc_tray {
    dsc_inbox *inbox;
    dsc_digest stream;
    uint64_t next_position; /* a segment that begins before this has been delivered */
    STAILQ_HEAD(, arrival) arrivals;
    size_t held_bytes;
    arrival *spent;    /* the program may still be reading its last packet */
    uint8_t *metadata; /* of the packet that was taken last */
};

struct dsc_inbox {
    dsc_pool pool;
    pthread_mutex_t mutex;
    dsc_inbox_settings settings;
    dsc_tray trays[DSC_MAX_SENDERS];
    dsc_side_ring given, decoded; /* the second is what any sender has delivered */
    uint64_t wanted;              /* the position that the latest segment began or ended at */
    dsc_side_pdus pdus;
    uint64_t pdus_without_id;
    bool is_side_closed;
    bool is_side_absent; /* a wait for it was in vain, and none has come since */
};

dsc_status dsc_inbox_create(const dsc_inbox_settings *settings, dsc_inbox **inbox)
{
    DSC_TRY(dsc_check_range("side_wait", settings->side_wait, 0, INFINITY));
    DSC_TRY(dsc_check_range("senders", settings->senders, 1, DSC_MAX_SENDERS));
    dsc_pool pool = {0};
    dsc_inbox *made = DSC_TAKE(&pool, dsc_inbox, 1);
    if (!made)
        return dsc_pool_status(&pool);
    made->pool = pool;
    made->settings = *settings;
    pthread_mutex_init(&made->mutex, NULL);
    dsc_side_pdus_init(&made->pdus);
    made->given.values = DSC_TAKE(&made->pool, int8_t, DSC_SIDE_RING_BITS);
    made->decoded.values = DSC_TAKE(&made->pool, int8_t, DSC_SIDE_RING_BITS);
    for (dsc_tray *tray = made->trays; tray < made->trays + settings->senders; tray++) {
        tray->inbox = made;
        tray->metadata = DSC_TAKE(&made->pool, uint8_t, DSC_MAX_METADATA_BYTES);
        STAILQ_INIT(&tray->arrivals);
    }
    const dsc_status status = dsc_pool_status(&made->pool);
    if (status == DSC_OK)
        *inbox = made;
    else
        dsc_inbox_destroy(made);
    return status;
}

/* With a byte to spare, which unpacking may read. */
static size_t size_for(const dsc_extent *extent)
{
    return sizeof(arrival) + dsc_divide_up(extent->bits, 8) + 1;
}

static void finish_oldest(dsc_tray *tray)
{
    free(tray->spent);
    tray->spent = STAILQ_FIRST(&tray->arrivals);
    STAILQ_REMOVE_HEAD(&tray->arrivals, link);
    tray->held_bytes -= size_for(&tray->spent->extent);
}

void dsc_inbox_destroy(dsc_inbox *inbox)
{
    if (!inbox)
        return;
    for (dsc_tray *tray = inbox->trays; tray < inbox->trays + inbox->settings.senders; tray++) {
        while (!STAILQ_EMPTY(&tray->arrivals))
            finish_oldest(tray);
        free(tray->spent);
    }
    dsc_side_pdus_release(&inbox->pdus);
    pthread_mutex_destroy(&inbox->mutex);
    dsc_pool_release(inbox->pool);
}

/* A receiver knows an inbox by this function, and then hands it whole segments. */
static bool open_tray(void *context, const dsc_offer *offer, dsc_sides *sides)
{
    (void)context;
    (void)offer;
    (void)sides;
    return true;
}

static bool refuse_bytes(void *context, const void *bytes, size_t count)
{
    (void)context;
    (void)bytes;
    (void)count;
    return false;
}

static bool commit(void *context)
{
    (void)context;
    return true;
}

dsc_store dsc_inbox_store(dsc_inbox *inbox, int address)
{
    if (address < 1 || address > inbox->settings.senders)
        return (dsc_store){0};
    return (dsc_store){&inbox->trays[address - 1], open_tray, refuse_bytes, .commit = commit};
}

dsc_tray *dsc_tray_of(const dsc_store *store)
{
    return store->open == open_tray ? store->context : NULL;
}

size_t dsc_inbox_add_side(dsc_inbox *inbox, const void *items, size_t count)
{
    pthread_mutex_lock(&inbox->mutex);
    dsc_side_ring *ring = &inbox->given;
    const uint64_t limit = inbox->wanted + SIDE_LEAD_BITS;
    const uint64_t room = limit > ring->end ? limit - ring->end : 0;
    count = count < room ? count : room;
    dsc_side_ring_put(ring, ring->end, inbox->settings.soft_side ? DSC_SIDE_FLOATS : DSC_SIDE_BITS,
                      items, count);
    inbox->is_side_absent = inbox->is_side_absent && count == 0;
    pthread_mutex_unlock(&inbox->mutex);
    return count;
}

bool dsc_inbox_add_side_pdu(dsc_inbox *inbox, const dsc_pdu *pdu)
{
    pthread_mutex_lock(&inbox->mutex);
    const bool is_soft = inbox->settings.soft_side;
    const size_t bits =
        (size_t)fmin((double)pdu->size * (is_soft ? 1 : 8), 8.0 * DSC_MAX_PDU_BYTES);
    const dsc_pdu_entry entry = {.has_id = pdu->has_id,
                                 .id = pdu->has_id ? pdu->id : inbox->pdus_without_id};
    dsc_side_pdu *added = dsc_side_pdus_add(&inbox->pdus, &entry, bits);
    if (added) {
        dsc_convert_side(is_soft ? DSC_SIDE_FLOATS : DSC_SIDE_BYTES, pdu->data, 0, bits,
                         added->side);
        inbox->pdus_without_id += !pdu->has_id;
        inbox->is_side_absent = false;
    }
    pthread_mutex_unlock(&inbox->mutex);
    return added;
}

void dsc_inbox_close_side(dsc_inbox *inbox)
{
    pthread_mutex_lock(&inbox->mutex);
    inbox->is_side_closed = true;
    pthread_mutex_unlock(&inbox->mutex);
}

dsc_status dsc_tray_begin(dsc_tray *tray, const dsc_sealed_offer *sealed)
{
    const dsc_model model = sealed->offer.model;
    const bool packets = tray->inbox->settings.packets;
    if (model != (packets ? DSC_PACKETS_MODEL : DSC_BIT_STREAM_MODEL))
        return DSC_FAIL(DSC_INVALID, "it is of %s, and this end takes %s",
                        model == DSC_PACKETS_MODEL      ? "packets"
                        : model == DSC_BIT_STREAM_MODEL ? "a stream of bits"
                                                        : "a file or video",
                        packets ? "packets" : "a stream of bits");
    if (!dsc_digests_agree(&sealed->digest, &tray->stream))
        tray->next_position = 0;
    tray->stream = sealed->digest;
    return DSC_OK;
}

bool dsc_tray_has_room(dsc_tray *tray)
{
    pthread_mutex_lock(&tray->inbox->mutex);
    const bool has_room = tray->held_bytes < MOST_HELD_BYTES;
    pthread_mutex_unlock(&tray->inbox->mutex);
    return has_room;
}

static bool has_all_side(const dsc_inbox *inbox, const dsc_extent *extent)
{
    if (!inbox->settings.packets)
        return inbox->given.end >= extent->position + extent->bits;
    for (dsc_pdu_walk walk = dsc_walk_pdus(extent); dsc_next_pdu(&walk);)
        if (!dsc_side_pdus_find(&inbox->pdus, &walk.entry))
            return false;
    return true;
}

static void lay_out_side(dsc_inbox *inbox, const dsc_extent *extent, int8_t *side)
{
    memset(side, 0, extent->bits);
    if (!inbox->settings.packets) {
        dsc_side_ring_get(&inbox->decoded, extent->position, extent->bits, side);
        dsc_side_ring_get(&inbox->given, extent->position, extent->bits, side);
        return;
    }
    bool has_found_any = false;
    for (dsc_pdu_walk walk = dsc_walk_pdus(extent); dsc_next_pdu(&walk);) {
        dsc_side_pdu *found = dsc_side_pdus_find(&inbox->pdus, &walk.entry);
        if (found) {
            const size_t bits = 8 * walk.entry.size;
            memcpy(side + 8 * walk.start, found->side, found->bits < bits ? found->bits : bits);
            dsc_side_pdus_claim(&inbox->pdus, found, inbox->settings.senders);
            has_found_any = true;
        }
    }
    dsc_side_pdus_note_segment(&inbox->pdus, has_found_any);
}

bool dsc_tray_find_side(dsc_tray *tray, const dsc_extent *extent, double waited, int8_t *side)
{
    dsc_inbox *inbox = tray->inbox;
    pthread_mutex_lock(&inbox->mutex);
    const bool is_whole = has_all_side(inbox, extent);
    if (!is_whole && waited >= inbox->settings.side_wait)
        inbox->is_side_absent = true;
    const bool is_ready = is_whole || inbox->is_side_absent || inbox->is_side_closed;
    if (is_ready)
        lay_out_side(inbox, extent, side);
    inbox->wanted = extent->position + (is_ready ? extent->bits : 0);
    pthread_mutex_unlock(&inbox->mutex);
    return is_ready;
}

/* Keeps what had no side information of its own as that of the other senders. */
static void share(dsc_inbox *inbox, const dsc_extent *extent, const dsc_segment *segment)
{
    const uint8_t *bytes = segment->bytes;
    const int8_t *side = segment->side;
    if (!inbox->settings.packets)
        dsc_side_ring_put(&inbox->decoded, extent->position, DSC_SIDE_BYTES, bytes, extent->bits);
    for (dsc_pdu_walk walk = dsc_walk_pdus(extent); dsc_next_pdu(&walk);) {
        if (walk.entry.size == 0 || side[8 * walk.start] != 0)
            continue;
        dsc_side_pdu *added = dsc_side_pdus_add(&inbox->pdus, &walk.entry, 8 * walk.entry.size);
        if (added) {
            dsc_convert_side(DSC_SIDE_BYTES, bytes + walk.start, 0, added->bits, added->side);
            added->claims = 1;
        }
    }
}

bool dsc_tray_deliver(dsc_tray *tray, const dsc_extent *extent, const dsc_segment *segment,
                      uint64_t *delivered)
{
    dsc_inbox *inbox = tray->inbox;
    if (extent->position < tray->next_position)
        return true;
    const size_t size = dsc_divide_up(extent->bits, 8);
    arrival *made = malloc(size_for(extent));
    if (!made)
        return false;
    *made = (arrival){.extent = *extent};
    made->walk = dsc_walk_pdus(&made->extent);
    memcpy(made->bytes, segment->bytes, size);
    made->bytes[size] = 0;
    tray->next_position = extent->position + 1;

    pthread_mutex_lock(&inbox->mutex);
    STAILQ_INSERT_TAIL(&tray->arrivals, made, link);
    tray->held_bytes += size_for(extent);
    if (inbox->settings.senders > 1)
        share(inbox, extent, segment);
    pthread_mutex_unlock(&inbox->mutex);
    *delivered += dsc_data_bits(extent);
    return true;
}

/* With the inbox locked. NULL if there is no such address, or nothing from it. */
static arrival *oldest_of(dsc_inbox *inbox, int address)
{
    return address >= 1 && address <= inbox->settings.senders
               ? STAILQ_FIRST(&inbox->trays[address - 1].arrivals)
               : NULL;
}

bool dsc_inbox_is_empty(dsc_inbox *inbox, int address)
{
    pthread_mutex_lock(&inbox->mutex);
    const bool is_empty = !oldest_of(inbox, address);
    pthread_mutex_unlock(&inbox->mutex);
    return is_empty;
}

size_t dsc_inbox_take_bits(dsc_inbox *inbox, int address, uint8_t *bits, size_t room,
                           uint64_t *position)
{
    pthread_mutex_lock(&inbox->mutex);
    arrival *oldest = inbox->settings.packets ? NULL : oldest_of(inbox, address);
    size_t count = 0;
    if (oldest) {
        const uint64_t left = oldest->extent.bits - oldest->taken;
        count = room < left ? room : left;
        *position = oldest->extent.position + oldest->taken;
        dsc_unpack_bytes(oldest->bytes + oldest->taken / 8, oldest->taken % 8, count, bits);
        oldest->taken += count;
        if (count == left)
            finish_oldest(&inbox->trays[address - 1]);
    }
    pthread_mutex_unlock(&inbox->mutex);
    return count;
}

static dsc_pdu next_pdu(dsc_tray *tray, arrival *from)
{
    const size_t size_before = from->walk.entry.metadata_size;
    dsc_next_pdu(&from->walk);
    const dsc_pdu_entry *entry = &from->walk.entry;
    const uint8_t *data = from->bytes + from->walk.start;
    const size_t changed = dsc_changed_metadata(entry);
    memmove(tray->metadata + entry->metadata_size - entry->same_end,
            tray->metadata + size_before - entry->same_end, entry->same_end);
    memcpy(tray->metadata + entry->same_start, data - changed, changed);
    const uint64_t position = from->extent.position + from->taken++;
    if (dsc_fields_are_whole(&from->walk.at))
        finish_oldest(tray);
    return (dsc_pdu){data,          entry->size, tray->metadata, entry->metadata_size,
                     entry->has_id, entry->id,   position};
}

bool dsc_inbox_take_pdu(dsc_inbox *inbox, int address, dsc_pdu *pdu)
{
    pthread_mutex_lock(&inbox->mutex);
    arrival *oldest = inbox->settings.packets ? oldest_of(inbox, address) : NULL;
    if (oldest)
        *pdu = next_pdu(&inbox->trays[address - 1], oldest);
    pthread_mutex_unlock(&inbox->mutex);
    return oldest;
}
