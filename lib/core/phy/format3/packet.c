/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format3/packet.h"

bool dsc_packet_header_fields(dsc_fields *at, dsc_packet_header *header)
{
    if (dsc_field(at, DSC_VERSION_BITS, DSC_LINK_VERSION) != DSC_LINK_VERSION)
        return false;
    const uint64_t kind = dsc_field(at, 4, header->kind);
    if (kind >= DSC_PACKET_KINDS)
        return false;
    header->kind = (dsc_packet_kind)kind;
    header->wanted = (unsigned)dsc_field(at, 2, header->wanted);
    header->was_clipped = dsc_field(at, 1, header->was_clipped);
    header->connection = (unsigned)dsc_field(at, DSC_CONNECTION_BITS, header->connection);
    header->sequence = (unsigned)dsc_field(at, 6, header->sequence);
    if (kind == DSC_HELLO) {
        header->key_check = (unsigned)dsc_field(at, 14, header->key_check);
        header->length = 0;
        return !at->failed;
    }
    const size_t step = kind == DSC_ANSWER ? DSC_PAYLOAD_STEP : 1;
    header->length = step * dsc_field(at, 14, header->length / step);
    return !at->failed && (kind == DSC_ANSWER || header->length <= DSC_LONGEST_MESSAGE);
}

size_t dsc_packet_payload(const dsc_packet_header *header)
{
    if (header->kind == DSC_ANSWER || header->length == 0)
        return header->length;
    return dsc_message_symbols(&dsc_control_mcs_table[header->mcs], header->length);
}

size_t dsc_packet_symbols(const dsc_packet_header *header)
{
    return dsc_burst_symbols(&dsc_control_mcs_table[header->mcs], dsc_packet_payload(header));
}
