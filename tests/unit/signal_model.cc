// SPDX-License-Identifier: GPL-3.0-or-later
/* The signals model, against the entropies of sources that are made here. */
#include "parties.h"
#include "support.h"

#include <random>

extern "C" {
#include "mac/messages.h"
}

namespace
{

using signal = std::vector<double>;

constexpr size_t LENGTH = 20000;

double gaussian_entropy(double deviation)
{
    return std::log2(deviation * std::sqrt(2 * M_PI * M_E));
}

signal noise(size_t length, double deviation, uint64_t seed)
{
    std::mt19937_64 random(seed);
    std::normal_distribution<double> normal(0, deviation);
    signal made(length);
    std::generate(made.begin(), made.end(), [&] { return normal(random); });
    return made;
}

bytes words_of(const signal &values)
{
    std::vector<int16_t> words;
    for (const double value : values)
        words.push_back(static_cast<int16_t>(std::lround(value)));
    const auto *first = reinterpret_cast<const uint8_t *>(words.data());
    return {first, first + 2 * words.size()};
}

struct outcome {
    bytes received;
    double bits; /* that the frames' LLRs leave, for each sample */
};

/* From the splitter to the predictor, without error. */
outcome send(const bytes &source, dsc_sample_format format, const std::vector<bytes> &sides = {},
             unsigned max_error = 0, size_t preface = 0)
{
    dsc_offer offer = offer_of("x", source.size(), DSC_INCREMENTAL_LINK, 5000);
    offer.model = DSC_SIGNALS_MODEL;
    offer.format = format;
    offer.max_error = max_error;
    offer.preface = preface;
    dsc_terms_of_offer terms{};
    require_ok(dsc_check_offer(&offer, &terms));
    const dsc_source_model *model = terms.model;
    require_ok(model->complete_offer(&offer, reader_of(source)));
    require_ok(dsc_check_offer(&offer, &terms));

    dsc_pool pool{};
    void *splitter = dsc_pool_take(&pool, 1, model->splitter_size);
    void *predictor = dsc_pool_take(&pool, 1, model->predictor_size);
    require_ok(model->init_splitter(splitter, &terms.content, reader_of(source), &pool));
    require_ok(model->init_predictor(predictor, &terms.content, nullptr, &pool));
    dsc_sides readers{};
    for (const bytes &side : sides)
        readers.of[readers.count++] = reader_of(side);
    model->start(predictor, &readers);

    outcome found{};
    bytes bits(offer.frame_bits);
    for (uint64_t frame = 0; frame < terms.frames; frame++) {
        dsc_reception llrs{};
        require_ok(model->split(splitter, frame, bits.data()));
        BOOST_TEST_REQUIRE(model->predict(predictor, frame, &llrs));
        for (size_t i = 0; i < llrs.side_count; i++)
            found.bits += std::log2(1 + std::exp(bits[i] ? -llrs.side_soft[i] : llrs.side_soft[i]));
        const dsc_span span = model->accept(predictor, bits.data());
        const auto *first = static_cast<const uint8_t *>(span.bytes);
        found.received.insert(found.received.end(), first, first + span.count);
    }
    dsc_pool_release(pool);
    found.bits /= static_cast<double>(format.width * format.channels);
    return found;
}

double cost_of(const signal &source, const std::vector<signal> &sides = {})
{
    std::vector<bytes> held(sides.size());
    std::transform(sides.begin(), sides.end(), held.begin(), words_of);
    const bytes words = words_of(source);
    const outcome found = send(words, {static_cast<long>(source.size()), 1, 1, 16, true}, held);
    BOOST_TEST((found.received == words));
    return found.bits;
}

} // namespace

BOOST_AUTO_TEST_SUITE(signal_model)

BOOST_AUTO_TEST_CASE(an_autoregression_costs_about_its_innovation)
{
    signal source = noise(LENGTH, 20, 1);
    for (size_t i = 2; i < LENGTH; i++)
        source[i] += 1.6 * source[i - 1] - 0.8 * source[i - 2];
    const double cost = cost_of(source);
    BOOST_TEST(cost > gaussian_entropy(20));
    BOOST_TEST(cost < gaussian_entropy(20) + 0.5);
}

BOOST_AUTO_TEST_CASE(a_delay_and_a_gain_are_found_among_unrelated_sides)
{
    const signal side = noise(LENGTH, 300, 1);
    for (const auto &[delay, gain] : {std::pair(0, 1.0), {37, -0.4}, {-1001, 2.5}}) {
        signal source = noise(LENGTH, 6, 2);
        for (long i = 0; i < static_cast<long>(LENGTH); i++)
            source[i] += 500 + gain * side[std::clamp<long>(i - delay, 0, LENGTH - 1)];
        const double cost = cost_of(source, {noise(LENGTH, 300, 3), side, noise(100, 5, 4)});
        BOOST_TEST(cost < gaussian_entropy(6) + 0.8, "delay " << delay << ": " << cost);
    }
}

BOOST_AUTO_TEST_CASE(an_unrelated_side_costs_next_to_nothing)
{
    const signal source = noise(LENGTH, 50, 1);
    BOOST_TEST(cost_of(source, {noise(LENGTH, 50, 2)}) < 1.005 * cost_of(source));
}

BOOST_AUTO_TEST_CASE(any_samples_of_any_format_come_back)
{
    std::mt19937_64 random(1);
    for (int run = 0; run < 60; run++) {
        const dsc_sample_format format{1 + static_cast<long>(random() % (run % 2 ? 9 : 1500)), 1,
                                       run % 10 ? 1 + run % 4 : DSC_MAX_SIGNALS, 8 << run % 3,
                                       run % 5 < 2};
        const size_t preface = run % 4 ? 0 : random() % 2000;
        const uint8_t mask = run % 7 ? random() : 0;
        bytes source(preface + format.width * format.channels * format.depth / 8);
        std::generate(source.begin(), source.end(), [&] { return random() & mask; });
        const bytes side(source.rbegin(), source.rend());
        BOOST_TEST((send(source, format, {side}, 0, preface).received == source), "run " << run);
    }
}

BOOST_AUTO_TEST_CASE(a_quantised_sample_is_within_its_bound)
{
    const bytes source = words_of(noise(3000, 9000, 1));
    const bytes received = send(source, {1500, 1, 2, 16, true}, {}, 5).received;
    int worst = 0;
    for (size_t i = 0; i < source.size(); i += 2)
        worst = std::max(worst, std::abs(static_cast<int16_t>(source[i] | source[i + 1] << 8) -
                                         static_cast<int16_t>(received[i] | received[i + 1] << 8)));
    BOOST_TEST((worst > 0 && worst <= 5));
}

BOOST_AUTO_TEST_SUITE_END()
