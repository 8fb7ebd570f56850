// SPDX-License-Identifier: GPL-3.0-or-later
#include "air.h"
#include "support.h"

#include <gnuradio/dsc/core/ra.h>
#include <gnuradio/dsc/core/relay.h>
#include <gnuradio/dsc/core/utcm.h>

namespace
{

/* Any scheme and mode, with every octave of length as likely. */
std::shared_ptr<dsc_code> any_code(std::mt19937 &random)
{
    const long shortest = 64L << random() % 7;
    const long frame_bits = shortest + random() % shortest;
    const int mode = 1 + random() % 4;
    const bool choice = random() % 2;
    switch (random() % 5) {
    case 0:
        return make_dsttcm(mode, frame_bits, choice);
    case 1: {
        const long symbols = frame_bits + 64 + random() % frame_bits;
        const std::array modulations{
            "bpsk",   "qpsk",    "8psk",         "16qam",        "32qam",         "64qam",
            "256qam", "1024qam", "shaped-16qam", "shaped-64qam", "shaped-256qam", "shaped-1024qam"};
        return make_incremental(frame_bits, symbols, modulations[random() % 6],
                                choice ? NAN : 0.05);
    }
    case 2: {
        const dsc_utcm_settings settings{mode, mode * frame_bits, 0.8, choice ? 0.1 : 0, choice};
        return make(dsc_utcm_create, dsc_code_destroy, &settings);
    }
    case 3: {
        dsc_relay_settings settings = dsc_relay_defaults();
        settings.frame_bits = frame_bits;
        settings.doping = mode;
        settings.at_relay = choice;
        return make(dsc_relay_create, dsc_code_destroy, &settings);
    }
    default:
        dsc_ra_settings settings;
        require_ok(dsc_ra_preset("1/3", 0.2, &settings));
        settings.frame_bits = frame_bits;
        settings.second = choice;
        return make(dsc_ra_create, dsc_code_destroy, &settings);
    }
}

/* Its CRC's two words may be a stopping set. */
std::shared_ptr<dsc_code> tiny_incremental_code(std::mt19937 &random)
{
    const long frame_bits = 64 + random() % 20;
    return make_incremental(frame_bits, frame_bits + 64 + random() % frame_bits, "bpsk");
}

} // namespace

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(the_defaults_make_codes)
{
    const auto frame_bits = [](auto create, auto settings) {
        return dsc_code_frame_bits(make(create, dsc_code_destroy, &settings).get());
    };
    BOOST_TEST(frame_bits(dsc_dsttcm_create, dsc_dsttcm_defaults()) == 12000U);
    BOOST_TEST(frame_bits(dsc_incremental_create, dsc_incremental_defaults()) == 12000U);
    BOOST_TEST(frame_bits(dsc_utcm_create, dsc_utcm_defaults()) == 12000U);
}

BOOST_AUTO_TEST_CASE(any_code_carries_any_part_of_a_frame)
{
    for_each_kernel([](dsc_isa) {
        std::mt19937 random(1);
        for (int trial = 0; trial < 250; trial++) {
            const auto code = trial < 150 ? any_code(random) : tiny_incremental_code(random);
            test_frame frame(code.get(), 0.01, {DSC_AWGN, 40, 0, 0, 0, random()});
            const size_t count = 1 + random() % frame.bits.size();
            bytes labels(dsc_code_frame_labels(code.get()));
            const auto encoder = make(dsc_encoder_create, dsc_encoder_destroy, code.get());
            require_ok(dsc_encoder_encode(encoder.get(), frame.bits.data(), count, labels.data()));
            require_ok(dsc_code_map(code.get(), labels.data(), frame.symbols.size(),
                                    frame.symbols.data()));

            dsc_reception reception = frame.reception();
            reception.padding = frame.bits.size() - count;
            std::fill(frame.bits.begin() + count, frame.bits.end(), 0);
            BOOST_TEST(decoded(code.get(), reception).is(frame.bits),
                       dsc_code_name(code.get()) << ": " << count << " of " << frame.bits.size());
        }
    });
}

BOOST_AUTO_TEST_CASE(any_code_crosses_the_modem_in_any_chunks)
{
    std::mt19937 random(2);
    for (int trial = 0; trial < 60; trial++) {
        const auto code = any_code(random);
        test_frame frame(code.get(), 0.01, {DSC_AWGN, 30, 0, 0, 0, random()});
        const int sps = DSC_MIN_SPS + random() % (DSC_MAX_SPS - DSC_MIN_SPS + 1);
        dsc_burst burst{DSC_DSTTCM_BURST, false, frame.symbols.size()};
        burst.header.mode = 1;
        burst.header.bits = frame.bits.size();
        samples air(random() % 3000);
        send(burst, air, frame.symbols, sps);

        const size_t longest = 2U << random() % 16;
        const size_t chunk = 1 + random() % longest;
        const heard all(air, chunk, sps);
        BOOST_TEST_REQUIRE(all.symbols.size() == 1U);
        BOOST_TEST_REQUIRE(all.symbols[0].size() == frame.symbols.size());
        frame.symbols = all.symbols[0];
        frame.gains = all.gains[0];
        BOOST_TEST(decoded(code.get(), frame.reception()).is(frame.bits),
                   dsc_code_name(code.get()) << ", " << frame.bits.size() << " bits, sps " << sps
                                             << ", chunks of " << chunk);
    }
}

BOOST_AUTO_TEST_SUITE_END()
