// SPDX-License-Identifier: GPL-3.0-or-later
/* Putting bursts on the air, and hearing them. */
#ifndef DSC_TESTS_AIR_H
#define DSC_TESTS_AIR_H

#include "objects.h"

#include <algorithm>

extern "C" {
#include "phy/format1/header_fields.h"
#include "phy/format1/preambles.h"
#include "phy/pulse.h"
}

/* Appends a burst. Without a payload, that is all ones. */
inline void send(const dsc_burst &burst, samples &air, samples payload = {}, int sps = 2)
{
    const auto transmitter =
        make(dsc_burst_transmitter_create, dsc_burst_transmitter_destroy, sps, 0.8);
    payload.resize(burst.payload_symbols, {1, 0});
    const dsc_complex *sent = nullptr;
    size_t count = 0;
    require_ok(dsc_burst_transmit(transmitter.get(), &burst, payload.data(), &sent, &count));
    air.insert(air.end(), sent, sent + count);
}

/* Appends the two preambles of any header, as a transmitter that checks nothing would. */
inline void forge(const dsc_header_word &word, samples &air)
{
    const auto patterns = std::make_unique<dsc_burst_patterns>();
    dsc_burst_patterns_init(patterns.get());
    samples symbols(DSC_PREAMBLES * DSC_PREAMBLE);
    dsc_make_preamble(patterns.get(), 0, &word, symbols.data());
    dsc_make_preamble(patterns.get(), 1, &word, symbols.data() + DSC_PREAMBLE);
    const size_t first = air.size();
    air.resize(first + 2 * symbols.size() + 64);
    for (size_t n = 0; n < symbols.size(); n++) {
        for (int i = 0; i < 32; i++) {
            dsc_complex &at = air[first + 2 * n + i];
            at = dsc_plus(at, dsc_scaled(symbols[n], static_cast<float>(dsc_pulse(i / 2.0 - 8))));
        }
    }
}

struct heard {
    std::vector<dsc_received_burst> bursts;
    std::vector<samples> symbols, gains;
    std::vector<uint64_t> frames;
    dsc_burst_counts counts;

    explicit heard(const samples &air, size_t chunk = 5000, int sps = 2)
    {
        const auto receiver = make(dsc_burst_receiver_create, dsc_burst_receiver_destroy, sps);
        for (size_t done = 0; done <= air.size();) {
            if (done < air.size()) {
                done += dsc_burst_receiver_push(receiver.get(), &air[done],
                                                std::min(chunk, air.size() - done));
            } else {
                dsc_burst_receiver_close(receiver.get());
                done++;
            }
            for (dsc_received_burst burst; dsc_burst_receive(receiver.get(), &burst);) {
                bursts.push_back(burst);
                symbols.emplace_back(burst.symbols, burst.symbols + burst.count);
                gains.emplace_back(burst.gains, burst.gains + burst.count);
                frames.push_back(burst.burst.header.frame);
            }
        }
        counts = *dsc_burst_counts_of(receiver.get());
    }
};

#endif
