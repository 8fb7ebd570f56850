// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

namespace
{

constexpr size_t COUNT = 400000;

/* What a channel makes of a constant 1, fed to it `chunk` symbols at a time. */
struct sounding {
    samples received = samples(COUNT, {1, 0});
    samples gains = received;

    explicit sounding(const dsc_channel_settings &settings, size_t chunk = COUNT)
    {
        const auto channel = make(dsc_channel_create, dsc_channel_destroy, &settings);
        for (size_t i = 0; i < COUNT; i += chunk)
            dsc_channel_apply(channel.get(), &received[i], std::min(chunk, COUNT - i), &received[i],
                              &gains[i]);
    }

    std::complex<double> gain(size_t i) const { return widen(gains[i % COUNT]); }
    std::complex<double> noise(size_t i) const { return widen(received[i]) - gain(i); }
};

template <typename Function>
double mean(Function of)
{
    double sum = 0;
    for (size_t i = 0; i < COUNT; i++)
        sum += of(i);
    return sum / COUNT;
}

double autocorrelation(const sounding &channel, size_t lag)
{
    return mean([&](size_t i) { return (channel.gain(i) * conj(channel.gain(i + lag))).real(); });
}

} // namespace

BOOST_AUTO_TEST_SUITE(model)

BOOST_AUTO_TEST_CASE(uncoded_bpsk_matches_the_closed_forms, *boost::unit_test::tolerance(0.03))
{
    const auto error_rate = [](dsc_fading fading, double snr) {
        const sounding channel({fading, 10 * std::log10(snr)});
        return mean(
            [&](size_t i) { return (widen(channel.received[i]) / channel.gain(i)).real() < 0; });
    };
    for_each_kernel([&](dsc_isa) {
        BOOST_TEST(error_rate(DSC_AWGN, 1.5) == std::erfc(std::sqrt(1.5)) / 2);
        BOOST_TEST(error_rate(DSC_RAYLEIGH, 4) == (1 - std::sqrt(4.0 / 5)) / 2);
    });
}

BOOST_AUTO_TEST_CASE(rician_gains_have_their_k_factor, *boost::unit_test::tolerance(0.01))
{
    const sounding channel({DSC_RICIAN, 10, 3});
    BOOST_TEST(mean([&](size_t i) { return channel.gain(i).real(); }) == std::sqrt(0.75));
    BOOST_TEST(autocorrelation(channel, 0) == 1.0);
    BOOST_TEST(mean([&](size_t i) { return std::norm(channel.noise(i)); }) == 0.1);
}

BOOST_AUTO_TEST_CASE(doppler_gains_follow_the_bessel_function)
{
    const sounding channel({DSC_DOPPLER, 10, 0, 0.01});
    for (const size_t lag : {0, 10, 38, 60, 110, 300})
        BOOST_TEST(std::abs(autocorrelation(channel, lag) - j0(2 * M_PI * 0.01 * lag)) < 0.02);
    BOOST_TEST(std::abs(autocorrelation(sounding({DSC_RAYLEIGH, 10}), 1)) < 0.01);
}

BOOST_AUTO_TEST_CASE(block_gains_hold_for_a_block)
{
    const sounding channel({DSC_BLOCK_RAYLEIGH, 10, 0, 0, 50});
    BOOST_TEST(mean([&](size_t i) { return channel.gain(i) == channel.gain(i / 50 * 50); }) == 1);
    BOOST_TEST(std::abs(autocorrelation(channel, 0) - 1) < 0.04);
    BOOST_TEST(std::abs(autocorrelation(channel, 50)) < 0.04);
}

BOOST_AUTO_TEST_CASE(channels_depend_on_neither_chunks_nor_kernel)
{
    for (const dsc_fading fading : {DSC_AWGN, DSC_RICIAN, DSC_BLOCK_RAYLEIGH, DSC_DOPPLER}) {
        const dsc_channel_settings settings{fading, 5, 2, 0.003, 100, 9};
        const sounding whole(settings);
        for_each_kernel([&](dsc_isa) {
            const sounding cut(settings, 333);
            BOOST_TEST(mean([&](size_t i) {
                           return std::abs(widen(whole.received[i]) - widen(cut.received[i]));
                       }) < 1e-6);
        });
    }
}

BOOST_AUTO_TEST_CASE(the_source_is_fair_and_flips_at_its_crossover)
{
    for (const double crossover : {0.0, 0.1, 0.5}) {
        const auto source = make(dsc_source_create, dsc_source_destroy, crossover, 1);
        bytes bits(COUNT);
        bytes side(COUNT);
        dsc_source_draw(source.get(), COUNT, bits.data(), side.data());
        const double flipped = mean([&](size_t i) { return bits[i] != side[i]; });
        BOOST_TEST(std::abs(mean([&](size_t i) { return bits[i]; }) - 0.5) < 0.003);
        BOOST_TEST(std::abs(flipped - crossover) <= 0.02 * crossover);
        BOOST_TEST(dsc_count_bit_errors(bits.data(), side.data(), COUNT) ==
                   static_cast<size_t>(std::lround(flipped * COUNT)));
    }
}

BOOST_AUTO_TEST_SUITE_END()
