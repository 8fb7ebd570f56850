// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/dictionary.h"

#include <algorithm>
#include <climits>

namespace gr::dsc
{

/* pmt::dict_ref() throws on lists that only begin like a dictionary. */
pmt::pmt_t dictionary::find(const char *key) const
{
    const pmt::pmt_t wanted = pmt::intern(key);
    for (pmt::pmt_t rest = d_entries; rest && pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        if (pmt::is_pair(entry) && pmt::eq(pmt::car(entry), wanted))
            return pmt::cdr(entry);
    }
    return pmt::PMT_NIL;
}

std::optional<std::string> dictionary::key_besides(const std::set<std::string> &known) const
{
    for (pmt::pmt_t rest = d_entries; rest && pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        std::string key = pmt::write_string(pmt::is_pair(entry) ? pmt::car(entry) : entry);
        if (known.count(key) > 0)
            continue;
        std::replace_if(
            key.begin(), key.end(), [](char letter) { return letter < ' ' || letter > '~'; }, '?');
        return key.substr(0, 40);
    }
    return {};
}

std::optional<uint64_t> dictionary::count(const char *key) const
{
    const pmt::pmt_t value = find(key);
    if (pmt::is_integer(value) && pmt::to_long(value) >= 0)
        return pmt::to_long(value);
    if (pmt::is_uint64(value) && pmt::to_uint64(value) <= LONG_MAX)
        return pmt::to_uint64(value);
    return {};
}

std::optional<double> dictionary::number(const char *key) const
{
    const pmt::pmt_t value = find(key);
    if (pmt::is_real(value) || pmt::is_integer(value))
        return pmt::to_double(value);
    if (pmt::is_uint64(value))
        return static_cast<double>(pmt::to_uint64(value));
    if (pmt::is_bool(value))
        return pmt::to_bool(value) ? 1 : 0;
    return {};
}

std::optional<std::string> dictionary::text(const char *key) const
{
    const pmt::pmt_t value = find(key);
    return pmt::is_symbol(value) ? std::optional(pmt::symbol_to_string(value)) : std::nullopt;
}

std::optional<bool> dictionary::flag(const char *key) const
{
    const pmt::pmt_t value = find(key);
    return pmt::is_bool(value) ? std::optional(pmt::to_bool(value)) : std::nullopt;
}

std::optional<std::vector<uint8_t>> dictionary::bytes(const char *key) const
{
    const pmt::pmt_t value = find(key);
    return pmt::is_u8vector(value) ? std::optional(pmt::u8vector_elements(value)) : std::nullopt;
}

} // namespace gr::dsc
