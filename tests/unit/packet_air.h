// SPDX-License-Identifier: GPL-3.0-or-later
/* Packets of air format 3 as samples, and back. */
#ifndef DSC_TESTS_PACKET_AIR_H
#define DSC_TESTS_PACKET_AIR_H

#include "parties.h"

#include <utility>

extern "C" {
#include "phy/format3/packet_modem.h"
}

class packet_modem
{
public:
    explicit packet_modem(double sps = 2)
    {
        require_ok(dsc_packet_modem_init(d_modem.get(), sps, sps, 0.8, &d_pool));
    }

    packet_modem(const packet_modem &) = delete;

    ~packet_modem()
    {
        dsc_packet_modem_release(d_modem.get());
        dsc_pool_release(d_pool);
    }

    samples transmit(const owned_packet &packet) const
    {
        const dsc_packet view{packet.header, packet.bits.data(), packet.symbols.data()};
        const dsc_complex *burst = nullptr;
        const size_t count = dsc_transmit_packet(d_modem.get(), &view, &burst);
        return {burst, burst + count};
    }

    /* The stream goes on from one call to the next. */
    std::vector<owned_packet> receive(const samples &air)
    {
        std::vector<owned_packet> heard;
        for (size_t done = 0; done < air.size();) {
            done += dsc_packet_modem_push(d_modem.get(), air.data() + done, air.size() - done,
                                          d_held ? &*d_held : nullptr);
            for (dsc_found_packet found;; d_held = found) {
                if (d_held && d_held->end <= d_modem->chain.buffer.end)
                    demodulate(*std::exchange(d_held, std::nullopt), heard);
                if (!dsc_find_packet(d_modem.get(), &found))
                    break;
            }
        }
        return heard;
    }

private:
    void demodulate(const dsc_found_packet &found, std::vector<owned_packet> &heard)
    {
        dsc_packet packet;
        if (!dsc_receive_packet(d_modem.get(), &found, &packet))
            return;
        owned_packet &kept = heard.emplace_back(owned_packet{packet.header, {}, {}, packet.snr_db});
        if (packet.header.kind == DSC_ANSWER)
            kept.symbols.assign(packet.symbols, packet.symbols + packet.header.length);
        else
            kept.bits.assign(packet.bits, packet.bits + packet.header.length);
    }

    dsc_pool d_pool{};
    const std::unique_ptr<dsc_packet_modem> d_modem = std::make_unique<dsc_packet_modem>();
    std::optional<dsc_found_packet> d_held;
};

#endif
