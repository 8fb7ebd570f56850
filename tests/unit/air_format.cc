// SPDX-License-Identifier: GPL-3.0-or-later
/* Recordings depend on these answers. They must never change. */
#include "support.h"

extern "C" {
#include "codes/incremental/incremental.h"
}

BOOST_AUTO_TEST_SUITE(air_format)

BOOST_AUTO_TEST_CASE(dsttcm_symbols_are_the_known_ones)
{
    struct answer {
        int mode;
        long frame_bits;
        bool punctured;
        size_t symbols;
        uint32_t checksum;
    };
    const answer answers[] = {
        {1, 64, true, 96, 0x5e1ea3bd},        {1, 12000, true, 12032, 0x0923bb73},
        {1, 12000, false, 12032, 0x8722cfe0}, {2, 12000, true, 6016, 0xd56624c6},
        {2, 12000, false, 6016, 0xaa4da196},  {3, 12000, true, 4032, 0x6cc4f220},
        {3, 12000, false, 4032, 0xf464e8d2},  {4, 12000, true, 3008, 0x3a64655f},
        {4, 12000, false, 3008, 0x5a491527},  {2, 100001, true, 50048, 0xf1458905},
        {4, 64, true, 64, 0x538c3534},
    };
    for_each_kernel([&](dsc_isa) {
        for (const answer &known : answers) {
            const auto code = make_dsttcm(known.mode, known.frame_bits, known.punctured);
            const test_frame frame(code.get(), 0, {DSC_AWGN, INFINITY});
            BOOST_TEST(frame.symbols.size() == known.symbols);
            BOOST_TEST(checksum_of(frame.symbols) == known.checksum);
        }
    });
}

BOOST_AUTO_TEST_CASE(incremental_symbols_are_the_known_ones)
{
    struct answer {
        const char *modulation;
        double crossover;
        long symbols;
        uint32_t checksum;
    };
    const answer of_design[DSC_PLAIN_DESIGNS] = {
        {"qpsk", NAN, 60000, 0x27181fe4}, {"bpsk", 0.01, 6000, 0x47680a06},
        {"qpsk", 0.04, 6000, 0x5630fe53}, {"8psk", 0.07, 6000, 0x9db9720b},
        {"qpsk", 0.1, 6000, 0x78c31796},  {"16qam", 0.2, 6000, 0x161cc00c},
        {"32qam", 0.3, 6000, 0xff5b2357}, {"64qam", 0.5, 6000, 0xc2968ae3},
        {"64qam", NAN, 1000, 0x969991f1}, {"bpsk", 0.01, 400, 0x286ebe21},
        {"bpsk", 0.05, 1500, 0xd1f78621}, {"bpsk", 0.1, 2500, 0xc4019286},
        {"bpsk", 0.15, 3000, 0xf3576e96}, {"bpsk", 0.2, 4000, 0xa67ac4cd},
        {"bpsk", 0.3, 5000, 0x91f21a9a},  {"bpsk", 0.5, 6000, 0x4c8b8529},
    };
    for_each_kernel([&](dsc_isa) {
        for (const answer &known : of_design) {
            const auto code =
                make_incremental(5000, known.symbols, known.modulation, known.crossover);
            BOOST_TEST(dsc_code_design(code.get()) == &known - of_design);
            BOOST_TEST(checksum_of(test_frame(code.get(), 0, {DSC_AWGN, INFINITY}).symbols) ==
                       known.checksum);
        }
    });
}

BOOST_AUTO_TEST_CASE(the_larger_and_the_shaped_constellations_are_the_known_ones)
{
    const std::pair<const char *, uint32_t> answers[] = {
        {"256qam", 0x9d74fcee},        {"1024qam", 0x5bc11c0c},
        {"shaped-16qam", 0xf282374d},  {"shaped-64qam", 0xf2092360},
        {"shaped-256qam", 0x2b47ca12}, {"shaped-1024qam", 0xb02c9436}};
    for (const auto &[modulation, checksum] : answers) {
        const auto code = make_incremental(8000, 6000, modulation);
        BOOST_TEST(checksum_of(test_frame(code.get(), 0, {DSC_AWGN, INFINITY}).symbols) ==
                   checksum);
    }
}

BOOST_AUTO_TEST_CASE(the_graded_and_the_heavy_designs_are_the_known_ones)
{
    samples all;
    for (unsigned design = DSC_PLAIN_DESIGNS; design < DSC_FIRST_LIGHT_DESIGN; design++) {
        const dsc_incremental_settings settings{6400, 8000, "qpsk", NAN};
        const auto code =
            make(dsc_incremental_create_with, dsc_code_destroy, &settings, &dsc_designs[design]);
        const test_frame frame(code.get(), 0, {DSC_AWGN, INFINITY});
        all.insert(all.end(), frame.symbols.begin(), frame.symbols.end());
    }
    BOOST_TEST(checksum_of(all) == 0x5810dee0U);
}

BOOST_AUTO_TEST_SUITE_END()
