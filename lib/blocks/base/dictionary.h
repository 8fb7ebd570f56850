// SPDX-License-Identifier: GPL-3.0-or-later
/* The dictionaries that tags and messages hold. */
#ifndef DSC_BLOCKS_DICTIONARY_H
#define DSC_BLOCKS_DICTIONARY_H

#include <pmt/pmt.h>

#include <optional>
#include <set>
#include <type_traits>

namespace gr::dsc
{

inline pmt::pmt_t frame_tag_key()
{
    static const pmt::pmt_t key = pmt::intern("dsc_frame");
    return key;
}

class dictionary
{
public:
    dictionary() = default;
    /* From a tag or message, which may hold anything. */
    explicit dictionary(pmt::pmt_t entries) : d_entries(std::move(entries)) {}

    template <typename Value>
    dictionary &set(const char *key, const Value &value)
    {
        d_entries = pmt::dict_add(d_entries, pmt::intern(key), to_pmt(value));
        return *this;
    }

    /* The same for a key that it does not have, without the search. */
    template <typename Value>
    dictionary &add(const char *key, const Value &value)
    {
        d_entries = pmt::acons(pmt::intern(key), to_pmt(value), d_entries);
        return *this;
    }

    dictionary &merge(const dictionary &other)
    {
        d_entries = pmt::dict_update(d_entries, other.d_entries);
        return *this;
    }

    /* Each gives nothing if the entry is absent or of another kind. */
    std::optional<uint64_t> count(const char *key) const;
    std::optional<double> number(const char *key) const; /* of any kind, true and false too */
    std::optional<std::string> text(const char *key) const;
    std::optional<bool> flag(const char *key) const;
    std::optional<std::vector<uint8_t>> bytes(const char *key) const;

    bool has(const char *key) const { return !pmt::is_null(find(key)); }

    /* The first key that is none of these, fit to be logged. */
    std::optional<std::string> key_besides(const std::set<std::string> &known) const;

    const pmt::pmt_t &entries() const { return d_entries; }

private:
    template <typename Value>
    static pmt::pmt_t to_pmt(const Value &value)
    {
        if constexpr (std::is_same_v<Value, bool>)
            return pmt::from_bool(value);
        else if constexpr (std::is_integral_v<Value>)
            return pmt::from_long(static_cast<long>(value));
        else if constexpr (std::is_same_v<Value, std::vector<uint8_t>>)
            return pmt::init_u8vector(value.size(), value);
        else if constexpr (std::is_same_v<Value, std::string>)
            return pmt::intern(value);
        else
            return pmt::from_double(value);
    }

    pmt::pmt_t find(const char *key) const;

    pmt::pmt_t d_entries = pmt::make_dict();
};

} // namespace gr::dsc

#endif
