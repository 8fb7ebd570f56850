/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/pdu_list.h"

void dsc_pdu_entry_fields(dsc_fields *at, const dsc_pdu_entry *before, dsc_pdu_entry *entry)
{
    const uint64_t next_id = (before->id + 1) & DSC_ID_MASK;
    const bool is_alike = entry->size == before->size && entry->has_id == before->has_id &&
                          entry->metadata_size == before->metadata_size &&
                          entry->same_start == before->same_start &&
                          entry->same_end == before->same_end && entry->id == next_id;
    if (dsc_field(at, 1, is_alike)) {
        *entry = *before;
        entry->id = next_id;
        return;
    }
    entry->size = dsc_change_field(at, 4, entry->size, before->size);
    entry->metadata_size = dsc_change_field(at, 0, entry->metadata_size, before->metadata_size);
    entry->same_start = dsc_change_field(at, 0, entry->same_start, before->same_start);
    entry->same_end = dsc_change_field(at, 0, entry->same_end, before->same_end);
    entry->has_id = dsc_field(at, 1, entry->has_id);
    entry->id = dsc_change_field(at, 0, entry->id, next_id) & DSC_ID_MASK;
    const uint64_t shorter =
        entry->metadata_size < before->metadata_size ? entry->metadata_size : before->metadata_size;
    at->failed = at->failed || entry->size > DSC_MAX_PDU_BYTES ||
                 entry->metadata_size > DSC_MAX_METADATA_BYTES || entry->same_start > shorter ||
                 entry->same_end > shorter - entry->same_start;
}

dsc_pdu_walk dsc_walk_pdus(const dsc_extent *extent)
{
    return (dsc_pdu_walk){.at = dsc_fields_reading(extent->list, extent->list_bits)};
}

bool dsc_next_pdu(dsc_pdu_walk *walk)
{
    if (walk->at.used == walk->at.capacity)
        return false;
    const dsc_pdu_entry before = walk->entry;
    dsc_pdu_entry_fields(&walk->at, &before, &walk->entry);
    walk->start = walk->end + dsc_changed_metadata(&walk->entry);
    walk->end = walk->start + walk->entry.size;
    return !walk->at.failed;
}

uint64_t dsc_data_bits(const dsc_extent *extent)
{
    uint64_t bits = extent->bits;
    for (dsc_pdu_walk walk = dsc_walk_pdus(extent); dsc_next_pdu(&walk);)
        bits -= 8 * dsc_changed_metadata(&walk.entry);
    return bits;
}

bool dsc_pdu_list_fits(const dsc_extent *extent)
{
    dsc_pdu_walk walk = dsc_walk_pdus(extent);
    while (dsc_next_pdu(&walk)) {
    }
    return dsc_fields_are_whole(&walk.at) && 8 * walk.end == extent->bits;
}
