// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

extern "C" {
#include "trellis/interleaver.h"
#include "trellis/trellis_encoder.h"
}

namespace
{

const std::vector<std::vector<int>> generator_sets = {
    {013, 06}, {013, 015}, {03, 02}, {013, 02, 04}, {0103, 030, 066}, {037, 02, 04, 010, 020}};

dsc_trellis trellis_of(const std::vector<int> &generators)
{
    dsc_trellis trellis{};
    BOOST_TEST_REQUIRE(dsc_trellis_init(&trellis, generators.data(), generators.size() - 1) ==
                       DSC_OK);
    return trellis;
}

/* Ungerboeck's definition: the label streams times their checks sum to zero. */
bytes labels_from_parity_checks(const std::vector<int> &checks, const bytes &data)
{
    bytes labels;
    for (const uint8_t symbol : data) {
        labels.push_back(2 * symbol);
        unsigned sum = 0;
        for (size_t delay = 0; delay <= DSC_MAX_MEMORY && delay < labels.size(); delay++)
            for (size_t bit = 0; bit < checks.size(); bit++)
                sum ^= checks[bit] >> delay & labels[labels.size() - 1 - delay] >> bit & 1;
        labels.back() |= sum;
    }
    return labels;
}

} // namespace

BOOST_AUTO_TEST_SUITE(trellis)

BOOST_AUTO_TEST_CASE(the_encoder_satisfies_the_parity_checks)
{
    constexpr size_t rows = 10;
    const uint32_t in_order[rows / 2] = {0, 1, 2, 3, 4};
    std::mt19937 random(3);
    for (const auto &generators : generator_sets) {
        const dsc_trellis trellis = trellis_of(generators);
        const unsigned bits = trellis.checks.data_bits;
        bytes data(rows * DSC_LANES);
        std::vector<dsc_word> words(rows * bits);
        for (size_t step = 0; step < data.size(); step++) {
            data[step] = random() % (1U << bits);
            for (unsigned bit = 0; bit < bits; bit++)
                words[step % rows * bits + bit] |= (data[step] >> bit & 1) << step / rows;
        }

        dsc_trellis_encoder encoder;
        dsc_trellis_encoder_init(&encoder, &trellis, rows);
        bytes sent(data.size() / 2);
        dsc_trellis_encode(&encoder, words.data(), in_order, sent.data());

        const bytes expected = labels_from_parity_checks(generators, data);
        for (size_t step = 0; step < data.size(); step += 2)
            BOOST_TEST(sent[step % rows / 2 * DSC_LANES + step / rows] == expected[step]);
    }
}

BOOST_AUTO_TEST_CASE(entering_undoes_leaving)
{
    for (const auto &generators : generator_sets) {
        const dsc_trellis trellis = trellis_of(generators);
        for (unsigned state = 0; state < 1U << trellis.checks.memory; state++) {
            for (unsigned data = 0; data < 1U << trellis.checks.data_bits; data++) {
                const dsc_branch to = trellis.leaving[state][data];
                BOOST_TEST(trellis.entering[to.state][data].state == state);
                BOOST_TEST(trellis.entering[to.state][data].parity == to.parity);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(the_interleaver_is_a_permutation_that_exchanges_odd_and_even)
{
    for (const size_t rows : {2, 4, 6, 188, 752, 5000}) {
        scoped_pool pool;
        dsc_interleaver interleaver;
        BOOST_TEST_REQUIRE(dsc_interleaver_init(&interleaver, rows, &pool) == DSC_OK);
        for (uint32_t row = 0; row < rows; row++) {
            const dsc_origin there = interleaver.forward[row];
            const dsc_origin back = interleaver.inverse[there.row];
            BOOST_TEST(there.row % 2 != row % 2);
            BOOST_TEST(back.row == row);
            BOOST_TEST((there.turn + back.turn) % DSC_LANES == 0U);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
