// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <gnuradio/dsc/core/kernel.h>

#include <boost/crc.hpp>

#include <array>

extern "C" {
#include "base/bits.h"
#include "base/crc32.h"
#include "base/random.h"
}

BOOST_AUTO_TEST_SUITE(base)

BOOST_AUTO_TEST_CASE(crc_matches_boost)
{
    std::mt19937 random(1);
    for (bytes data; data.size() < 100; data.push_back(random())) {
        boost::crc_32_type expected;
        expected.process_bytes(data.data(), data.size());
        BOOST_TEST(dsc_crc32(data.data(), data.size()) == expected.checksum());
    }
}

BOOST_AUTO_TEST_CASE(threefry_gives_its_published_answers)
{
    struct answer {
        uint64_t key, counter, output;
    };
    const answer answers[] = {{0, 0, 0x99ba4efe6b200159},
                              {UINT64_MAX, UINT64_MAX, 0xbb002be71cb996fc},
                              {0x0370734413198a2e, 0x85a308d3243f6a88, 0x483df7a0c4923a9c}};
    for_each_kernel([&](dsc_isa isa) {
        for (const answer &known : answers) {
            uint32_t low[DSC_LANES];
            uint32_t high[DSC_LANES];
            DSC_KERNELS_FOR(dsc_random, isa)->integers(known.key, known.counter - 5, 6, low, high);
            BOOST_TEST((uint64_t{high[5]} << 32 | low[5]) == known.output);
        }
    });
}

BOOST_AUTO_TEST_CASE(gaussians_have_their_tails_out_to_six_sigma, *boost::unit_test::label("slow"))
{
    constexpr size_t BATCH = 4096;
    constexpr uint64_t DRAWS = uint64_t{1} << 31;
    dsc_isa isa = DSC_PORTABLE;
    BOOST_TEST_REQUIRE(dsc_choose_isa(&isa) == DSC_OK);
    std::array<double, 8> parts_beyond{};
    samples values(BATCH);
    for (uint64_t first = 0; first < DRAWS; first += BATCH) {
        DSC_KERNELS_FOR(dsc_random, isa)->gaussians(1, first, BATCH, values.data());
        for (const dsc_complex &value : values)
            if (value.re * value.re + value.im * value.im > 4)
                for (const float part : {value.re, value.im})
                    for (int sigmas = 3; sigmas < std::abs(part) * M_SQRT2; sigmas++)
                        parts_beyond.at(sigmas)++;
    }
    for (const int sigmas : {3, 4, 5, 6}) {
        const double expected = 2 * DRAWS * std::erfc(sigmas / M_SQRT2);
        BOOST_TEST(std::abs(parts_beyond[sigmas] - expected) < 2.5 * std::sqrt(expected),
                   sigmas << " sigma: " << parts_beyond[sigmas] << ", not " << expected);
    }
}

BOOST_AUTO_TEST_CASE(packing_takes_the_lowest_bit_of_each_byte)
{
    std::mt19937 random(2);
    for (bytes bits(1); bits.size() < 50; bits.push_back(random())) {
        std::vector<dsc_word> words(dsc_divide_up(bits.size(), DSC_LANES));
        bytes unpacked(bits.size());
        dsc_pack_bits(bits.data(), bits.size(), words.data());
        dsc_unpack_bits(words.data(), bits.size(), unpacked.data());
        for (size_t i = 0; i < bits.size(); i++) {
            BOOST_TEST((words[i / 16] >> i % 16 & 1) == (bits[i] & 1));
            BOOST_TEST(unpacked[i] == (bits[i] & 1));
        }
    }
}

BOOST_AUTO_TEST_CASE(an_unknown_kernel_is_refused)
{
    const char *name = nullptr;
    setenv("DSC_KERNEL", "abacus", 1);
    BOOST_TEST(dsc_kernel_name(&name) == DSC_INVALID);
    unsetenv("DSC_KERNEL");
    BOOST_TEST(std::string(dsc_error_message()).find("abacus") != std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
