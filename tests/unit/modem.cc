// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

extern "C" {
#include "mapping/demapper.h"
#include "mapping/modulation.h"
}

namespace
{

constexpr size_t ROWS = 256;

struct noisy_points {
    dsc_constellation constellation;
    samples symbols = samples(ROWS * DSC_LANES);
    samples gains = symbols;

    noisy_points(unsigned bits, double snr_db) : constellation(dsc_set_partitioned(bits))
    {
        std::mt19937 random(bits);
        for (dsc_complex &symbol : symbols)
            symbol = constellation.points[random() % constellation.size];
        const dsc_channel_settings settings{DSC_RAYLEIGH, snr_db};
        dsc_channel_apply(make(dsc_channel_create, dsc_channel_destroy, &settings).get(),
                          symbols.data(), symbols.size(), symbols.data(), gains.data());
    }

    dsc_observation observation() const
    {
        return {&constellation, symbols.data(), gains.data(), ROWS};
    }

    double squared_distance(size_t i, unsigned point) const
    {
        return std::norm(widen(symbols[i]) - widen(gains[i]) * widen(constellation.points[point]));
    }
};

/* Between points whose labels agree in the lowest `shared_bits`. */
double least_squared_distance(const dsc_constellation &constellation, unsigned shared_bits)
{
    double least = INFINITY;
    for (unsigned a = 0; a < constellation.size; a++)
        for (unsigned b = a + (1U << shared_bits); b < constellation.size; b += 1U << shared_bits)
            least = std::min(
                least, std::norm(widen(constellation.points[a]) - widen(constellation.points[b])));
    return least;
}

} // namespace

BOOST_AUTO_TEST_SUITE(modem)

BOOST_AUTO_TEST_CASE(constellations_have_unit_energy_and_ungerboecks_distances,
                     *boost::unit_test::tolerance(1e-5))
{
    const std::vector<std::vector<double>> distances = {
        {4}, {2, 4}, {2 - M_SQRT2, 2, 4}, {0.4, 0.8, 1.6, 3.2}, {0.2, 0.4, 0.8, 1.6, 3.2}};
    for (unsigned bits = 1; bits <= 5; bits++) {
        const dsc_constellation constellation = dsc_set_partitioned(bits);
        double energy = 0;
        for (unsigned i = 0; i < constellation.size; i++)
            energy += std::norm(widen(constellation.points[i]));
        BOOST_TEST(energy == 1.0 * (1U << bits));
        for (unsigned shared = 0; shared < std::min(bits, 4U); shared++)
            BOOST_TEST(least_squared_distance(constellation, shared) ==
                       distances[bits - 1][shared]);
    }
}

BOOST_AUTO_TEST_CASE(likelihoods_are_gaussian)
{
    std::vector<uint32_t> backwards(ROWS);
    std::iota(backwards.rbegin(), backwards.rend(), 0);
    for_each_kernel([&](dsc_isa isa) {
        for (unsigned bits = 1; bits <= 5; bits++) {
            const noisy_points received(bits, 3);
            const dsc_observation observation = received.observation();
            std::vector<dsc_row> found(ROWS << bits);
            DSC_KERNELS_FOR(dsc_demapper, isa)
                ->demap(&observation, backwards.data(), 4, found.data());
            for (size_t i = 0; i < received.symbols.size(); i += 37) {
                const dsc_row *row = &found[size_t{backwards[i / 16]} << bits];
                for (unsigned point = 1; point < 1U << bits; point++) {
                    const double expected =
                        (received.squared_distance(i, 0) - received.squared_distance(i, point)) / 4;
                    const double ratio = row[point].lane[i % 16] / row[0].lane[i % 16];
                    BOOST_TEST(std::abs(std::log(ratio) - expected) < 1e-4);
                }
            }
        }
    });
}

/* Its mean and its noise too, against sums over all the points of the plane. */
BOOST_AUTO_TEST_CASE(demapping_by_axis_equals_demapping_every_point)
{
    const dsc_constellation by_axis = dsc_constellation_of(DSC_64QAM);
    dsc_constellation whole{"", 64};
    for (unsigned label = 0; label < 64; label++)
        whole.points[label] = dsc_point_of(&by_axis, label);
    noisy_points received(5, 12);
    received.gains[3] = {0, 0};
    received.symbols[5] = {NAN, 0};
    for_each_kernel([&](dsc_isa isa) {
        const dsc_demapper_kernels *kernels = DSC_KERNELS_FOR(dsc_demapper, isa);
        const dsc_observation one{&by_axis, received.symbols.data(), received.gains.data(), 4};
        const dsc_observation other{&whole, one.symbols, one.gains, one.rows};
        std::vector<dsc_row> levels(one.rows * 16);
        std::vector<dsc_row> points(one.rows * 64);
        kernels->demap(&one, nullptr, 1, levels.data());
        kernels->demap(&other, nullptr, 1, points.data());
        for (size_t i = 0; i < points.size() * DSC_LANES; i++) {
            const size_t label = i / DSC_LANES % 64;
            const dsc_row *row = &levels[i / DSC_LANES / 64 * 16];
            const float product = row[label % 8].lane[i % 16] * row[8 + label / 8].lane[i % 16];
            BOOST_TEST(std::abs(product - points[i / DSC_LANES].lane[i % 16]) < 1e-4);
        }
        kernels->moments(&one, 0.1F, levels.data());
        kernels->moments(&other, 0.1F, points.data());
        for (size_t i = 0; i < 3 * one.rows * DSC_LANES; i++)
            BOOST_TEST(std::abs(levels[i / 16].lane[i % 16] - points[i / 16].lane[i % 16]) < 1e-4);
        BOOST_TEST(
            std::abs(kernels->residual(&one, 1, 0.1F).sum / kernels->residual(&other, 1, 0.1F).sum -
                     1) < 1e-4);
    });
}

BOOST_AUTO_TEST_CASE(the_noise_estimate_is_within_half_a_decibel)
{
    for_each_kernel([](dsc_isa isa) {
        for (unsigned bits = 1; bits <= 5; bits++) {
            for (const double snr_db : {-10, 0, 10, 20, 60}) {
                const noisy_points received(bits, snr_db);
                const dsc_observation observation = received.observation();
                const double noise =
                    dsc_estimate_noise(&observation, DSC_KERNELS_FOR(dsc_demapper, isa)).power;
                BOOST_TEST(std::abs(10 * std::log10(noise) + snr_db) < 0.5);
            }
        }
    });
}

BOOST_AUTO_TEST_SUITE_END()
