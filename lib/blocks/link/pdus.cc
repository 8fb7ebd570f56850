// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/pdus.h"

#include "blocks/base/core_calls.h"

#include <pmt/pmt_serial_tags.h>

#include <array>
#include <string_view>

namespace gr::dsc
{
namespace
{

/* pmt::deserialize() recurses into each pair, vector and tuple. */
constexpr size_t MOST_CONTAINERS = 4096;

uint64_t bytes_of_number(uint64_t tag)
{
    switch (tag) {
    case PST_INT32:
        return 4;
    case PST_DOUBLE:
    case PST_INT64:
    case PST_UINT64:
        return 8;
    case PST_COMPLEX:
        return 16;
    default:
        return 0;
    }
}

/* pmt::deserialize() believes any length, so what came over the air is measured first. */
bool is_safe_to_deserialize(std::string_view rest)
{
    bool is_whole = true;
    const auto skip = [&](uint64_t bytes) {
        is_whole = is_whole && bytes <= rest.size();
        rest.remove_prefix(is_whole ? bytes : rest.size());
    };
    const auto number = [&](size_t bytes) {
        uint64_t value = 0;
        for (const char byte : rest.substr(0, bytes))
            value = value << 8 | static_cast<uint8_t>(byte);
        skip(bytes);
        return value;
    };
    size_t containers = 0;
    for (uint64_t items = 1; items > 0 && is_whole; items--) {
        const uint64_t tag = number(1);
        if (tag == PST_PAIR || tag == PST_DICT || tag == PST_VECTOR || tag == PST_TUPLE) {
            items += tag == PST_PAIR || tag == PST_DICT ? 2 : number(4);
            containers++;
        } else if (tag == PST_UNIFORM_VECTOR) {
            /* By UVI_U8 to UVI_C64. */
            constexpr std::array<uint64_t, 12> ITEM_BYTES{1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16};
            const uint64_t item_bytes =
                ITEM_BYTES[(number(1) & UVI_SUBTYPE_MASK) % ITEM_BYTES.size()];
            const uint64_t count = number(4);
            skip(number(1) + count * item_bytes);
        } else {
            skip(tag == PST_SYMBOL ? number(2) : bytes_of_number(tag));
        }
    }
    return is_whole && rest.empty() && containers <= MOST_CONTAINERS;
}

std::string serialized(const pmt::pmt_t &value)
{
    try {
        return pmt::serialize_str(value);
    } catch (const pmt::exception &) {
        throw std::invalid_argument("its metadata holds what PMT cannot serialize");
    }
}

/* One that is no whole number goes by its FNV-1a hash. */
uint64_t number_for(const pmt::pmt_t &id)
{
    if (pmt::is_integer(id) || pmt::is_uint64(id))
        return pmt::is_integer(id) ? static_cast<uint64_t>(pmt::to_long(id)) : pmt::to_uint64(id);
    uint64_t hash = 0xcbf29ce484222325;
    for (const char byte : serialized(id))
        hash = (hash ^ static_cast<uint8_t>(byte)) * 0x100000001b3;
    return hash;
}

} // namespace

held_pdu::held_pdu(const pmt::pmt_t &message, bool is_soft)
{
    if (!pmt::is_pair(message) || !pmt::is_dict(pmt::car(message)) ||
        !(is_soft ? pmt::is_f32vector : pmt::is_u8vector)(pmt::cdr(message)))
        throw std::invalid_argument(std::string("it is no pair of a dictionary and a vector of ") +
                                    (is_soft ? "floats" : "bytes"));
    d_vector = pmt::cdr(message);
    d_pdu.size = pmt::length(d_vector);
    size_t bytes = 0;
    d_pdu.data = d_pdu.size > 0 ? pmt::uniform_vector_elements(d_vector, bytes) : nullptr;
    static const pmt::pmt_t ID = pmt::intern("id");
    d_pdu.has_id = pmt::dict_has_key(pmt::car(message), ID);
    if (d_pdu.has_id)
        d_pdu.id = number_for(pmt::dict_ref(pmt::car(message), ID, pmt::PMT_NIL));
}

held_pdu held_pdu::to_send(const pmt::pmt_t &message)
{
    held_pdu made(message, false);
    made.d_metadata = serialized(pmt::car(message));
    const dsc_pdu pdu = made.view();
    check(dsc_check_pdu(&pdu));
    metadata_of(pdu); /* so that the receiver can read it */
    return made;
}

held_pdu held_pdu::as_side(const pmt::pmt_t &message, bool is_soft)
{
    return {message, is_soft};
}

dsc_pdu held_pdu::view() const
{
    dsc_pdu pdu = d_pdu;
    pdu.metadata = d_metadata.data();
    pdu.metadata_size = d_metadata.size();
    return pdu;
}

pmt::pmt_t metadata_of(const dsc_pdu &pdu)
{
    const std::string bytes(static_cast<const char *>(pdu.metadata), pdu.metadata_size);
    try {
        if (bytes.empty())
            return pmt::make_dict();
        if (is_safe_to_deserialize(bytes))
            if (pmt::pmt_t read = pmt::deserialize_str(bytes); pmt::is_dict(read))
                return read;
    } catch (const pmt::exception &) { /* as below */
    }
    throw std::invalid_argument("its metadata is no dictionary within the limits of 2,048 entries, "
                                "and of 1,024 bytes for a string");
}

} // namespace gr::dsc
