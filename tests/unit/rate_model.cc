// SPDX-License-Identifier: GPL-3.0-or-later
/* The incremental link's model of what a frame needs, against frames whose need is drawn. */
#include "support.h"

extern "C" {
#include "codes/incremental/designs.h"
#include "harq/incremental/entropy_predictor.h"
#include "harq/incremental/rate_model.h"
#include "harq/scheme.h"
}

namespace
{

constexpr double MOST = 1e6;

/* The mean of overshoot and prices, where `next` gives each try from the one before. */
double mean_waste(dsc_belief belief, double price, const std::function<double(double)> &next)
{
    std::vector<double> tries{next(0)};
    std::mt19937 random(3);
    std::student_t_distribution<double> score(4);
    constexpr int frames = 20000;
    double waste = 0;
    for (int frame = 0; frame < frames; frame++) {
        const double drawn = std::clamp(score(random), -3.0, 30.0);
        const double need = std::exp(belief.mean + drawn * std::sqrt(belief.variance));
        while (tries.back() < need)
            tries.push_back(next(tries.back()));
        const auto enough = std::lower_bound(tries.begin(), tries.end(), need);
        waste += *enough - need + price * static_cast<double>(enough - tries.begin());
    }
    return waste / frames;
}

} // namespace

BOOST_AUTO_TEST_SUITE(rate_model)

BOOST_AUTO_TEST_CASE(no_even_steps_waste_less_than_the_schedule)
{
    const dsc_belief need{std::log(10000), 0.02 * 0.02};
    for (const double price : {20, 200, 2000}) {
        const double own = mean_waste(need, price, [&](double had) {
            return dsc_schedule_try(need, had, MOST, {price}).total;
        });
        BOOST_TEST(std::abs(dsc_schedule_try(need, 0, MOST, {price}).waste / own - 1) < 0.15);
        for (int first = 9600; first <= 11000; first += 100)
            for (const double step : {50, 100, 200, 400, 800})
                BOOST_TEST(own <
                           1.02 * mean_waste(
                                      need, price,
                                      [&](double had) { return had > 0 ? had + step : first; }));
    }
}

BOOST_AUTO_TEST_CASE(steps_grow_until_a_frame_unlike_all_before_is_reached)
{
    int tries = 0;
    for (double had = 0; had < 90000 && tries < 100; tries++)
        had = dsc_schedule_try({std::log(1000), 1e-4}, had, MOST, {0, 0.03}).total;
    BOOST_TEST(tries < 40); /* steps of one deviation would take 450 */
}

BOOST_AUTO_TEST_CASE(it_learns_a_need_that_it_never_sees)
{
    constexpr unsigned design = DSC_PLAIN_DESIGNS + 33;
    constexpr double entropy = 40000;
    for (const double usual : {41000, 48000}) {
        dsc_rate_model rate_model;
        dsc_rate_model_init(&rate_model);
        std::mt19937 random(5);
        std::normal_distribution<double> needs(usual, 400);
        const auto belief = [&] {
            return dsc_rate_model_need(&rate_model, {design, dsc_designs[design].efficiency},
                                       {std::log(entropy), 0});
        };
        for (int frame = 0; frame < 60; frame++) {
            double failed = 0;
            double had = 0;
            for (const double need = needs(random); had < need;)
                had = dsc_schedule_try(belief(), failed = had, MOST, {0, 0.01}).total;
            dsc_rate_model_learn(&rate_model, {design, dsc_designs[design].efficiency}, entropy,
                                 failed, had);
        }
        BOOST_TEST(std::abs(std::exp(belief().mean) / usual - 1) < 0.01);
    }
}

BOOST_AUTO_TEST_CASE(a_jump_in_the_entropy_is_followed_at_once)
{
    dsc_entropy_predictor cqi{};
    for (int frame = 0; frame < 20; frame++)
        BOOST_TEST(dsc_entropy_observe(&cqi, 5600, 12000));
    BOOST_TEST(dsc_expected_entropy(&cqi, 12000).variance < 0.03 * 0.03);
    BOOST_TEST(!dsc_entropy_observe(&cqi, 1000, 12000));
    BOOST_TEST(std::abs(dsc_expected_entropy(&cqi, 12000).mean - std::log(1000)) < 0.05);
}

BOOST_AUTO_TEST_CASE(long_frames_share_a_long_file_evenly)
{
    for (uint64_t size = 48000; size < 1U << 27; size = size * 11 / 10) {
        dsc_offer offer{};
        offer.size = size;
        BOOST_TEST(dsc_frame_bits_for(&offer) == 12000);
        offer.scheme = DSC_INCREMENTAL_LINK;
        const auto bits = static_cast<uint64_t>(dsc_frame_bits_for(&offer));
        const uint64_t frames = (8 * size + bits - 1) / bits;
        BOOST_TEST((bits >= 12000 && bits <= 96000 && frames >= 32));
        BOOST_TEST(frames * bits - 8 * size <= frames * 16);
    }
}

BOOST_AUTO_TEST_SUITE_END()
