/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Side information that waits for its data: a stream's by position, and packets' by id. It is kept
 * as in sources/segments.h. */
#ifndef DSC_MAC_SIDE_STORES_H
#define DSC_MAC_SIDE_STORES_H

#include "mac/pdu_list.h"

#include <sys/queue.h>

typedef enum { DSC_SIDE_BITS, DSC_SIDE_BYTES, DSC_SIDE_FLOATS } dsc_side_form;

/* `count` bits of `items`, from bit `first` on. */
void dsc_convert_side(dsc_side_form form, const void *items, size_t first, size_t count,
                      int8_t *side);

#define DSC_SIDE_RING_BITS (1 << 23)

/* The latest DSC_SIDE_RING_BITS of a stream. */
typedef struct {
    int8_t *values;
    uint64_t end; /* the position after the last */
} dsc_side_ring;

/* Adds those of the items that lie past its end. The first is at `position`. */
void dsc_side_ring_put(dsc_side_ring *ring, uint64_t position, dsc_side_form form,
                       const void *items, size_t count);
/* Leaves `side` as it is wherever the ring has nothing. */
void dsc_side_ring_get(const dsc_side_ring *ring, uint64_t position, size_t count, int8_t *side);

typedef struct dsc_side_pdu {
    TAILQ_ENTRY(dsc_side_pdu) by_age, by_id;
    uint64_t key, serial;
    int claims; /* by different senders */
    size_t bits;
    int8_t side[];
} dsc_side_pdu;

#define DSC_SIDE_PDU_BUCKETS (1 << 14)

typedef struct {
    TAILQ_HEAD(dsc_side_pdu_queue, dsc_side_pdu) all, buckets[DSC_SIDE_PDU_BUCKETS];
    size_t bytes;
    uint64_t added;
    uint64_t stale_before; /* those with a lower serial were passed over, and may give way */
    unsigned misses;       /* segments in a row that found none */
} dsc_side_pdus;

void dsc_side_pdus_init(dsc_side_pdus *pdus);
void dsc_side_pdus_release(dsc_side_pdus *pdus);

/* NULL if there is no room. The caller fills in its `side`. */
dsc_side_pdu *dsc_side_pdus_add(dsc_side_pdus *pdus, const dsc_pdu_entry *entry, size_t bits);
/* The oldest with that id that was not passed over, or else the newest, or NULL. */
dsc_side_pdu *dsc_side_pdus_find(const dsc_side_pdus *pdus, const dsc_pdu_entry *entry);
/* It is removed once each of the senders has used it. */
void dsc_side_pdus_claim(dsc_side_pdus *pdus, dsc_side_pdu *pdu, int senders);

/* After each segment. If several in a row find nothing, what is held may be keeping theirs out, and
 * the oldest give way. */
void dsc_side_pdus_note_segment(dsc_side_pdus *pdus, bool has_found_any);

#endif
