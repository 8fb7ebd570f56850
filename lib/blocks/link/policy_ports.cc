// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/policy_ports.h"

#include "blocks/base/core_calls.h"
#include "mac/station_view.h"

namespace gr::dsc
{

namespace
{

constexpr size_t SHOWN_SYMBOLS = 1024;

} // namespace

policy_ports::policy_ports(gr::basic_block &block, dsc_station *station)
    : d_block(block), d_station(station)
{
    block.message_port_register_out(d_report_port);
    block.message_port_register_out(d_symbols_port);
    const auto observe = [](void *self, const dsc_transmission *transmission) {
        static_cast<policy_ports *>(self)->tell(*transmission);
    };
    check(dsc_station_observe(station, {this, observe}));
}

void policy_ports::tell(const dsc_transmission &transmission)
{
    const auto is_connected = [&](const pmt::pmt_t &port) {
        return !pmt::is_null(d_block.message_subscribers(port));
    };
    if (is_connected(d_report_port))
        d_block.message_port_pub(d_report_port, describe(transmission).entries());
    if (std::exchange(d_shown_time, transmission.time) == transmission.time ||
        !is_connected(d_symbols_port))
        return;
    std::vector<gr_complex> symbols(SHOWN_SYMBOLS);
    symbols.resize(dsc_station_symbols(d_station, reinterpret_cast<dsc_complex *>(symbols.data()),
                                       symbols.size()));
    if (!symbols.empty())
        d_block.message_port_pub(
            d_symbols_port,
            pmt::cons(describe_mode(transmission.scheme, transmission.mode).entries(),
                      pmt::init_c32vector(symbols.size(), symbols)));
}

void policy_ports::hear(const pmt::pmt_t &mode)
{
    const std::lock_guard lock(d_mutex);
    d_modes.push_back(mode);
}

void policy_ports::obey()
{
    const std::lock_guard lock(d_mutex);
    for (const pmt::pmt_t &mode : std::exchange(d_modes, {})) {
        d_malformed.attempt("a message", d_log, [&] {
            const dictionary message(mode);
            const dsc_override choice = read_override(message);
            const dsc_progress_report &now = *dsc_station_progress(d_station);
            if (const std::string own = dsc_link_scheme_name(now.scheme);
                now.frame_bits > 0 && message.has("scheme") && message.text("scheme") != own)
                throw std::invalid_argument("its 'scheme' is not " + own);
            const uint64_t sender =
                std::min<uint64_t>(message.count("sender").value_or(0), INT8_MAX);
            check(dsc_station_override(d_station, static_cast<int>(sender), &choice));
        });
    }
}

} // namespace gr::dsc
