// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

BOOST_AUTO_TEST_SUITE(decoder)

BOOST_AUTO_TEST_CASE(every_mode_carries_every_short_length)
{
    for (int mode = 1; mode <= 4; mode++) {
        for (long frame_bits = 64; frame_bits < 400; frame_bits += 7) {
            const auto code = make_dsttcm(mode, frame_bits, frame_bits % 2);
            const test_frame frame(code.get(), 0.02, {DSC_AWGN, 25});
            BOOST_TEST(decoded(code.get(), frame.reception()).is(frame.bits),
                       "mode " << mode << ", " << frame_bits << " bits");
        }
    }
}

BOOST_AUTO_TEST_CASE(no_punctured_bit_is_hidden_by_the_ends_of_both_trellises,
                     *boost::unit_test::label("slow"))
{
    for (int mode = 1; mode <= 4; mode++) {
        for (long frame_bits = 64; frame_bits <= 320; frame_bits += 16) {
            const auto code = make_dsttcm(mode, frame_bits);
            const test_frame frame(code.get(), 0, {DSC_AWGN, 25});
            const dsc_decoder_settings doubting{0.02, 0.003, 40, true};
            const auto decoder =
                make(dsc_decoder_create, dsc_decoder_destroy, code.get(), &doubting);
            for (long wrong = 0; wrong < frame_bits; wrong++) {
                test_frame misled = frame;
                misled.side[wrong] ^= 1;
                const dsc_reception reception = misled.reception();
                dsc_report report;
                dsc_decoder_decode(decoder.get(), &reception, misled.bits.data(), &report);
                BOOST_TEST(report.crc_ok,
                           "mode " << mode << ", bit " << wrong << " of " << frame_bits);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(each_kernel_decodes_from_llrs_and_each_decoder_refuses_the_other_input)
{
    const auto code = make_dsttcm(3, 600);
    const test_frame frame(code.get(), 0.3, {DSC_AWGN, 25});
    std::vector<uint8_t> labels(dsc_code_frame_labels(code.get()));
    const auto encoder = make(dsc_encoder_create, dsc_encoder_destroy, code.get());
    dsc_encoder_encode(encoder.get(), frame.bits.data(), frame.bits.size(), labels.data());
    std::vector<float> llrs;
    for (const uint8_t label : labels)
        for (unsigned bit = dsc_code_label_bits(code.get()); bit-- > 0;)
            llrs.push_back(llrs.size() % 11 == 0 ? NAN : label >> bit & 1 ? INFINITY : -4);

    const dsc_reception of_symbols = frame.reception();
    dsc_reception of_llrs{};
    of_llrs.llrs = llrs.data();
    of_llrs.rough_gains = true;
    const dsc_decoder_settings settings = dsc_decoder_defaults(code.get());
    std::vector<uint8_t> bits(frame.bits.size());
    dsc_report report;
    for_each_kernel([&](dsc_isa) {
        const auto soft =
            make(dsc_decoder_create_for_llrs, dsc_decoder_destroy, code.get(), &settings);
        BOOST_TEST(dsc_decoder_decode(soft.get(), &of_llrs, bits.data(), &report) == DSC_OK);
        BOOST_TEST((report.crc_ok && bits == frame.bits && std::isnan(report.snr_db)));
        BOOST_TEST(dsc_decoder_decode(soft.get(), &of_symbols, bits.data(), &report) ==
                   DSC_INVALID);
    });
    const auto usual = make(dsc_decoder_create, dsc_decoder_destroy, code.get(), &settings);
    BOOST_TEST(dsc_decoder_decode(usual.get(), &of_llrs, bits.data(), &report) == DSC_INVALID);
}

BOOST_AUTO_TEST_CASE(other_generators_work)
{
    const std::vector<std::vector<int>> sets = {{013, 015},       {07, 05},
                                                {0117, 026},      {013, 06, 04},
                                                {0103, 030, 066}, {0103, 02, 04, 010, 020}};
    for (const auto &generators : sets) {
        const int mode = static_cast<int>(generators.size()) - 1;
        const auto code = make_dsttcm(mode, 6000, true, generators);
        const test_frame frame(code.get(), 0.05, {DSC_RAYLEIGH, 5.0 * mode});
        BOOST_TEST(decoded(code.get(), frame.reception()).is(frame.bits));
    }
}

BOOST_AUTO_TEST_CASE(kernels_agree_on_a_frame_that_fails)
{
    for (int mode = 1; mode <= 4; mode++) {
        const auto code = make_dsttcm(mode, 12000);
        const test_frame frame(code.get(), 0.1, {DSC_RAYLEIGH, 4.0 * mode - 5});
        std::vector<decoded> results;
        for_each_kernel([&](dsc_isa) {
            const decoded &found = results.emplace_back(code.get(), frame.reception());
            BOOST_TEST(!found.crc_ok);
            BOOST_TEST(dsc_count_bit_errors(found.bits.data(), results[0].bits.data(), 12000) < 5U);
            BOOST_TEST(std::abs(found.crossover - results[0].crossover) < 1e-3);
            BOOST_TEST(std::abs(found.snr_db - results[0].snr_db) < 1e-3);
        });
    }
}

BOOST_AUTO_TEST_CASE(it_reports_the_crossover_and_stops_early)
{
    const auto code = make_dsttcm(1, 12000, false);
    for (const double crossover : {0.0, 0.03, 0.3, 0.5}) {
        const test_frame frame(code.get(), crossover, {DSC_RAYLEIGH, 5});
        const decoded found(code.get(), frame.reception());
        const size_t flips = dsc_count_bit_errors(frame.bits.data(), frame.side.data(), 12000);
        BOOST_TEST(found.is(frame.bits));
        BOOST_TEST(found.iterations < 6);
        BOOST_TEST(std::abs(found.crossover - std::min(flips / 12000.0, 0.5)) < 1e-9);
        BOOST_TEST(std::abs(found.snr_db - 5) < 0.4);

        const dsc_decoder_settings told{crossover, 0.316, 7, false};
        const decoded in_full(code.get(), frame.reception(), &told);
        BOOST_TEST(in_full.is(frame.bits));
        BOOST_TEST(in_full.iterations == 7);
    }
}

BOOST_AUTO_TEST_CASE(soft_side_information_beats_its_own_signs)
{
    const auto code = make_dsttcm(1, 12000);
    test_frame frame(code.get(), 0, {DSC_RAYLEIGH, 1.5});
    std::mt19937 random(5);
    std::normal_distribution<float> noise;
    std::vector<float> ratios;
    for (uint8_t &side : frame.side) {
        ratios.push_back(2 * ((side ? 1.0F : -1.0F) + noise(random)));
        side = ratios.back() > 0;
    }
    ratios[0] = NAN;
    ratios[1] = frame.bits[1] ? INFINITY : -INFINITY;
    dsc_reception soft = frame.reception();
    soft.side_bits = nullptr;
    soft.side_soft = ratios.data();
    for_each_kernel([&](dsc_isa) {
        BOOST_TEST(!decoded(code.get(), frame.reception()).crc_ok);
        BOOST_TEST(decoded(code.get(), soft).is(frame.bits));
    });
}

BOOST_AUTO_TEST_CASE(zero_noise_and_zero_gain_work)
{
    for (int mode = 1; mode <= 4; mode++) {
        const auto code = make_dsttcm(mode, 4000);
        test_frame frame(code.get(), 0.05, {DSC_RAYLEIGH, INFINITY});
        const dsc_decoder_settings no_noise{0.05, 0, 8, true};
        BOOST_TEST(decoded(code.get(), frame.reception()).is(frame.bits));
        BOOST_TEST(decoded(code.get(), frame.reception(), &no_noise).is(frame.bits));

        frame.symbols = frame.gains = samples(frame.gains.size());
        const decoded deaf(code.get(), frame.reception());
        BOOST_TEST(!deaf.crc_ok);
        BOOST_TEST(deaf.bits == frame.side);
        BOOST_TEST(deaf.snr_db == -100);
    }
}

BOOST_AUTO_TEST_CASE(values_that_are_not_finite_are_erasures)
{
    const auto code = make_dsttcm(2, 12000);
    test_frame frame(code.get(), 0.1, {DSC_RAYLEIGH, 10});
    frame.symbols[5].re = NAN;
    frame.symbols[600].im = -INFINITY;
    frame.symbols[601].im = 1e30F;
    frame.gains[77].re = INFINITY;
    for_each_kernel([&](dsc_isa) {
        const decoded found(code.get(), frame.reception());
        BOOST_TEST(found.is(frame.bits));
        BOOST_TEST(found.erased_symbols == 4U);
    });
}

BOOST_AUTO_TEST_CASE(silence_never_passes_as_a_frame_of_zeros)
{
    for (const long frame_bits : {64, 12000}) {
        const auto code = make_dsttcm(1, frame_bits);
        const samples silence(dsc_code_frame_symbols(code.get()));
        const bytes zeros(frame_bits);
        BOOST_TEST(!decoded(code.get(), {silence.data()}).crc_ok);
        BOOST_TEST(
            !decoded(code.get(), {silence.data(), nullptr, zeros.data(), nullptr, zeros.size()})
                 .crc_ok);
    }
}

BOOST_AUTO_TEST_SUITE_END()
