/* Recordings depend on these answers. They must never change. */
#include "support.h"

#include <boost/crc.hpp>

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
    };
    for_each_kernel([&](dsc_isa) {
        for (const answer &known : answers) {
            const auto code = make_dsttcm(known.mode, known.frame_bits, known.punctured);
            const test_frame frame(code.get(), 0, {DSC_AWGN, INFINITY});
            boost::crc_32_type checksum;
            for (const dsc_complex symbol : frame.symbols) {
                checksum.process_byte(std::lround(50 * symbol.re));
                checksum.process_byte(std::lround(50 * symbol.im));
            }
            BOOST_TEST(frame.symbols.size() == known.symbols);
            BOOST_TEST(checksum.checksum() == known.checksum);
        }
    });
}

BOOST_AUTO_TEST_SUITE_END()
