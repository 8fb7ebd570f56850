/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The list that a status has of its segment's packets. In the segment each packet is the part of
 * its metadata that differs from the one before's, and then its data. A packet that is like the one
 * before, with the next id, takes one bit of the list. */
#ifndef DSC_MAC_PDU_LIST_H
#define DSC_MAC_PDU_LIST_H

#include "mac/messages.h"

/* An id serves only to find side information, so this much of it is enough. */
#define DSC_ID_MASK ((UINT64_C(1) << 40) - 1)

/* Sizes are in bytes. The entry before a segment's first is zeros. */
typedef struct {
    uint64_t size, metadata_size;
    uint64_t same_start, same_end; /* of its metadata and the one before's */
    bool has_id;
    uint64_t id; /* or else its number among those that have none */
} dsc_pdu_entry;

static inline uint64_t dsc_changed_metadata(const dsc_pdu_entry *entry)
{
    return entry->metadata_size - entry->same_start - entry->same_end;
}

/* Sets `at->failed` if the entry is impossible after that one. */
void dsc_pdu_entry_fields(dsc_fields *at, const dsc_pdu_entry *before, dsc_pdu_entry *entry);

typedef struct {
    dsc_fields at;
    dsc_pdu_entry entry;
    uint64_t start, end; /* in the segment: of the entry's data */
} dsc_pdu_walk;

dsc_pdu_walk dsc_walk_pdus(const dsc_extent *extent);
/* Moves to the next entry. False at the end, or at one that is malformed. */
bool dsc_next_pdu(dsc_pdu_walk *walk);
/* Those of the segment that are not metadata. */
uint64_t dsc_data_bits(const dsc_extent *extent);
/* True if the list is well formed, and accounts for just the segment's bits. */
bool dsc_pdu_list_fits(const dsc_extent *extent);

#endif
