// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/link_messages.h"

#include "blocks/base/core_calls.h"
#include "blocks/base/report.h"

#include <algorithm>
#include <climits>

namespace gr::dsc
{
namespace
{

template <typename Value>
Value present(const char *key, const std::optional<Value> &value)
{
    if (!value)
        throw std::invalid_argument(std::string("'") + key + "' is missing or of the wrong type");
    return *value;
}

uint64_t count_of(const dictionary &entries, const char *key)
{
    return present(key, entries.count(key));
}

unsigned small_count_of(const dictionary &entries, const char *key)
{
    return static_cast<unsigned>(std::min<uint64_t>(entries.count(key).value_or(0), UINT16_MAX));
}

dsc_link_scheme link_scheme_of(const dictionary &entries)
{
    dsc_link_scheme scheme = DSC_DSTTCM_LINK;
    const std::string name = entries.text("scheme").value_or("dsttcm");
    if (dsc_link_scheme_from_name(name.c_str(), &scheme) != DSC_OK)
        return dsc_scheme_of_kind(read_kind(entries));
    return scheme == DSC_DSTTCM_LINK
               ? dsc_scheme_of_design(scheme, small_count_of(entries, "design"))
               : scheme;
}

} // namespace

dsc_link_scheme link_scheme_named(const std::string &name)
{
    dsc_link_scheme scheme = DSC_DSTTCM_LINK;
    check(dsc_link_scheme_from_name(name.c_str(), &scheme));
    return scheme;
}

dictionary describe_mode(dsc_link_scheme scheme, dsc_link_mode mode)
{
    const dsc_mode_label &label = *dsc_label_of_mode(scheme, mode);
    return dictionary()
        .set("scheme", std::string(dsc_link_scheme_name(scheme)))
        .set("mode", label.number)
        .set("punctured", label.punctured);
}

dsc_link_mode read_mode(dsc_link_scheme scheme, const dictionary &entries)
{
    const uint64_t number = count_of(entries, "mode");
    const bool punctured =
        !entries.has("punctured") || present("punctured", entries.flag("punctured"));
    dsc_link_mode mode = DSC_SILENT;
    check(dsc_mode_of_label(scheme, number, punctured, &mode));
    return mode;
}

dsc_link_mode read_forced_mode(dsc_link_scheme scheme, const dictionary &message)
{
    if (const auto key = message.key_besides({"mode", "punctured", "scheme", "frame"}))
        throw std::invalid_argument("the mode port does not know the key '" + *key +
                                    "': it takes mode, punctured, scheme and frame");
    if (const std::string own = dsc_link_scheme_name(scheme);
        message.has("scheme") && message.text("scheme") != own)
        throw std::invalid_argument("its 'scheme' is not " + own);
    return read_mode(scheme, message);
}

dictionary describe_giving_up()
{
    return dictionary().set("gave_up", true);
}

bool tells_of_giving_up(const dictionary &tag)
{
    return tag.flag("gave_up").value_or(false);
}

dictionary describe(const dsc_header &header)
{
    return describe_mode(header.scheme, header.mode)
        .set("sequence", header.sequence)
        .set("frame", header.frame)
        .set("oldest", header.oldest)
        .set("partial", header.partial)
        .set("bits", header.bits)
        .set("padded", header.padded)
        .set("attempt", header.attempt)
        .set("lag", header.lag)
        .merge(describe_shaping(header.shaped))
        .set("design", header.design)
        .set("start", header.start);
}

dsc_header read_header(const dictionary &tag)
{
    dsc_header header{};
    header.frame = count_of(tag, "frame");
    header.sequence = tag.count("sequence").value_or(header.frame);
    header.oldest = tag.count("oldest").value_or(header.frame);
    header.scheme = link_scheme_of(tag);
    header.mode = read_mode(header.scheme, tag);
    header.shaped = tag.flag("shaped").value_or(false);
    header.design = small_count_of(tag, "design");
    header.start = small_count_of(tag, "start");
    header.symbols = tag.count("symbols").value_or(0);
    header.partial = tag.flag("partial").value_or(false);
    header.bits = count_of(tag, "bits");
    header.padded = tag.flag("padded").value_or(false);
    header.attempt = small_count_of(tag, "attempt");
    header.lag = small_count_of(tag, "lag");
    return header;
}

std::string scheme_of(dsc_burst_kind kind)
{
    return std::array{"", "dsttcm", "utcm", "relay", "ra", "incremental"}.at(kind);
}

dsc_burst_kind read_kind(const dictionary &tag)
{
    if (tag.text("scheme") == "dsttcm" && link_scheme_of(tag) == DSC_NESTED_DSTTCM_LINK)
        return DSC_INCREMENTAL_BURST;
    for (const dsc_burst_kind kind :
         {DSC_DSTTCM_BURST, DSC_UTCM_BURST, DSC_RELAY_BURST, DSC_RA_BURST, DSC_INCREMENTAL_BURST})
        if (tag.text("scheme").value_or("dsttcm") == scheme_of(kind))
            return kind;
    throw std::invalid_argument("its 'scheme' is unknown to air format 1");
}

dictionary describe(const dsc_feedback &feedback)
{
    std::vector<uint8_t> requests(std::begin(feedback.requests), std::end(feedback.requests));
    while (requests.size() > 1 && requests.back() == 0)
        requests.pop_back();
    return describe_mode(feedback.scheme, feedback.mode)
        .set("sequence", feedback.sequence)
        .set("frame", feedback.frame)
        .set("next_frame", feedback.next_frame)
        .set("requests", requests)
        .merge(describe_shaping(feedback.shaped))
        .set("design", feedback.design)
        .set("size", feedback.size);
}

dsc_feedback read_feedback(const dictionary &message)
{
    dsc_feedback feedback{count_of(message, "sequence"),
                          message.count("frame").value_or(0),
                          count_of(message, "next_frame"),
                          read_mode(link_scheme_of(message), message),
                          {},
                          link_scheme_of(message),
                          small_count_of(message, "design"),
                          small_count_of(message, "size"),
                          message.flag("shaped").value_or(false)};
    const std::vector<uint8_t> requests = present("requests", message.bytes("requests"));
    if (requests.size() > DSC_MAX_WINDOW)
        throw std::invalid_argument("'requests' is longer than a window");
    std::copy(requests.begin(), requests.end(), feedback.requests);
    return feedback;
}

dsc_outcome read_outcome(const dictionary &report)
{
    dsc_outcome outcome{};
    const dsc_link_scheme scheme = link_scheme_of(report);
    if (dsc_usual_form_of(scheme) != DSC_NESTED_DSTTCM_LINK)
        throw std::invalid_argument("the selector chooses among DSTTCM's modes only");
    /* A report of the rate-compatible form tells only of the channel, as a probe's does. */
    outcome.mode = scheme == DSC_DSTTCM_LINK ? read_mode(scheme, report) : DSC_SILENT;
    outcome.combined = small_count_of(report, "attempt") > 0;
    outcome.lag = small_count_of(report, "lag");
    outcome.report.crc_ok = present("crc_ok", report.flag("crc_ok"));
    outcome.report.snr_db = present("snr_db", report.number("snr_db"));
    outcome.report.crossover = present("crossover", report.number("crossover"));
    outcome.report.entropy = report.number("entropy").value_or(0);
    outcome.report.fading = report.number("fading").value_or(0);
    outcome.report.erased_symbols = report.count("erased_symbols").value_or(0);
    return outcome;
}

dictionary describe(const dsc_transmission &transmission)
{
    return describe(transmission.frame, transmission.report)
        .merge(describe_mode(transmission.scheme, transmission.mode))
        .merge(describe_shaping(transmission.shaped))
        .set("time", transmission.time)
        .set("burst", transmission.burst)
        .set("sender", transmission.sender)
        .set("attempt", transmission.attempt)
        .set("lag", transmission.lag)
        .set("partial", transmission.partial)
        .set("design", transmission.design)
        .set("bits", transmission.bits)
        .set("side_bits", transmission.side_bits)
        .set("symbols", transmission.symbols)
        .set("total_symbols", transmission.total_symbols);
}

dsc_override read_override(const dictionary &message)
{
    if (!pmt::is_dict(message.entries()))
        throw std::invalid_argument("it is no dictionary");
    if (const auto key = message.key_besides(
            {"mode", "punctured", "shaped", "symbols", "design", "scheme", "frame", "sender"}))
        throw std::invalid_argument(
            "the mode port does not know the key '" + *key +
            "': it takes mode, punctured, shaped, symbols, design, scheme, frame and sender");
    const auto count = [&](const char *key) {
        return message.has(key)
                   ? static_cast<int>(std::min<uint64_t>(count_of(message, key), INT_MAX))
                   : 0;
    };
    const auto flag = [&](const char *key, bool usual) {
        return message.has(key) ? present(key, message.flag(key)) : usual;
    };
    return {count("mode"),    !flag("punctured", true), flag("shaped", false),
            count("symbols"), message.has("design"),    static_cast<unsigned>(count("design"))};
}

} // namespace gr::dsc
