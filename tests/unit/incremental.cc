// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "channel/limit.h"
#include "codes/incremental/design.h"

extern "C" {
#include "codes/incremental/incremental.h"
#include "codes/propagation/propagation.h"
#include "tools/density_evolution.h"
#include "tools/design_search.h"
}

BOOST_AUTO_TEST_SUITE(incremental)

BOOST_AUTO_TEST_CASE(a_longer_frame_extends_a_shorter_one)
{
    const test_frame brief(make_incremental(3000, 1600, "16qam").get(), 0, {DSC_AWGN, INFINITY});
    const test_frame longer(make_incremental(3000, 2417, "16qam").get(), 0, {DSC_AWGN, INFINITY});
    BOOST_TEST(longer.symbols.size() == 2432U);
    BOOST_TEST(std::equal(brief.symbols.begin(), brief.symbols.end(), longer.symbols.begin(),
                          [](dsc_complex a, dsc_complex b) { return widen(a) == widen(b); }));
}

BOOST_AUTO_TEST_CASE(every_modulation_and_kernel_decodes)
{
    for_each_kernel([](dsc_isa) {
        for (const char *modulation :
             {"bpsk", "qpsk", "8psk", "16qam", "32qam", "64qam", "256qam", "1024qam",
              "shaped-16qam", "shaped-64qam", "shaped-256qam", "shaped-1024qam"}) {
            for (const long bits : {64, 1001, 12000}) {
                const auto code = make_incremental(bits, bits + 100, modulation);
                const test_frame frame(code.get(), 0.1, {DSC_RAYLEIGH, 6});
                BOOST_TEST(decoded(code.get(), frame.reception()).is(frame.bits),
                           modulation << bits);
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(graded_checks_are_nearly_even_at_every_length)
{
    scoped_pool pool;
    dsc_frame_layout layout;
    dsc_incremental_graph graph;
    dsc_frame_layout_init(&layout, 48000, dsc_slots_needed(48000), true, &pool);
    dsc_incremental_graph_init(&graph, &dsc_designs[DSC_PLAIN_DESIGNS + 7], &layout, &pool);
    for (uint32_t rows = 20; rows < 3000; rows = rows * 9 / 8) {
        double squares = 0;
        uint32_t cuts = 0;
        for (size_t edge = 0, first = 0; edge < graph.edges; edge++) {
            if (graph.cut_row[edge] < rows) {
                squares += std::pow(edge + 1 - std::exchange(first, edge + 1), 2);
                cuts++;
            }
        }
        BOOST_TEST(cuts == rows);
        BOOST_TEST(squares * rows / std::pow(graph.edges, 2) < 1.05); /* halving reaches 1.125 */
    }
}

BOOST_AUTO_TEST_CASE(a_heavy_graph_stays_within_fixed_point)
{
    const dsc_incremental_settings settings{12000, 12000, "qpsk", 0.1, true};
    const auto code = make(dsc_incremental_create, dsc_code_destroy, &settings);
    BOOST_TEST(dsc_family_of(dsc_code_design(code.get())) == DSC_HEAVY);
    dsc_decoder_settings endless = dsc_decoder_defaults(code.get());
    endless.early_stop = false;
    endless.iterations = 30;
    const test_frame frame(code.get(), 0.1, {DSC_AWGN, 30});
    const decoded found(code.get(), frame.reception(), &endless);
    BOOST_TEST((found.is(frame.bits) && found.fixed_point));
}

BOOST_AUTO_TEST_CASE(with_enough_symbols_every_design_needs_no_side_information)
{
    for (const double hint : {double{NAN}, 0.0, 0.04, 0.1, 0.3}) {
        const auto code = make_incremental(4000, 12000, "qpsk", hint);
        const test_frame frame(code.get(), 0.5, {DSC_AWGN, 0});
        BOOST_TEST(decoded(code.get(), frame.reception()).is(frame.bits), "hint " << hint);
    }
}

/* The mean of each bit of the next test's graph. */
static std::array<double, 4> enumerate_tree(const std::function<double(int)> &side,
                                            const dsc_row *lr, unsigned lane)
{
    const auto sign = [](unsigned word, int bit) { return word >> bit & 1 ? 1.0 : -1.0; };
    double total = 0;
    std::array<double, 4> sums{};
    for (unsigned word = 0; word < 16; word++) {
        double weight = (word & 1 ? 1 : lr[2].lane[lane]) *
                        (__builtin_parity(word & 3) ? 1 : lr[1].lane[lane]) *
                        (__builtin_parity(word) ? 1 : lr[0].lane[lane]);
        for (int bit = 0; bit < 4; bit++)
            weight *= 1 + sign(word, bit) * side(bit);
        total += weight;
        for (int bit = 0; bit < 4; bit++)
            sums[bit] += sign(word, bit) * weight;
    }
    for (double &sum : sums)
        sum /= total;
    return sums;
}

/* Four bits and two checks form a tree, on which propagation must give the exact posteriors. */
BOOST_AUTO_TEST_CASE(propagation_on_a_tree_equals_enumeration)
{
    dsc_origin origins[] = {{0, 0}, {1, 5}, {2, 0}, {3, 11}};
    const uint32_t first_edge[] = {0, 2, 4};
    std::mt19937 random(1);
    std::uniform_real_distribution<float> uniform(-0.9F, 0.9F);
    dsc_row side[4];
    dsc_row lr[3];
    const dsc_row *cut_lr[] = {&lr[1], &lr[0]};
    const dsc_row *bit_lr[] = {&lr[2], nullptr, nullptr, nullptr};
    for (dsc_row &row : side)
        std::generate_n(row.lane, DSC_LANES, [&] { return uniform(random); });
    for (dsc_row &row : lr)
        std::generate_n(row.lane, DSC_LANES, [&] { return std::exp(3 * uniform(random)); });

    for_each_kernel([&](dsc_isa isa) {
        scoped_pool pool;
        dsc_propagation state = dsc_propagation_make(4, 2, 4, &pool);
        state.chain = {4, 2, origins, first_edge, cut_lr, bit_lr, nullptr};
        dsc_row means[4];
        const dsc_propagation_kernels *kernels = DSC_KERNELS_FOR(dsc_propagation, isa);
        kernels->start(&state);
        kernels->set_priors(&state, side, 1);
        kernels->sweep(&state, false);
        kernels->sweep(&state, true);
        kernels->posterior_means(&state, means);

        for (unsigned lane = 0; lane < DSC_LANES; lane++) {
            const auto lane_of = [&](int bit) { return (lane + origins[bit].turn) % DSC_LANES; };
            const auto expected =
                enumerate_tree([&](int bit) { return side[bit].lane[lane_of(bit)]; }, lr, lane);
            for (int bit = 0; bit < 4; bit++)
                BOOST_TEST(std::abs(means[bit].lane[lane_of(bit)] - expected[bit]) < 1e-4);
        }
    });
}

/* Divsalar, Jin and McEliece give the rate-1/3 repeat-accumulate code a threshold of Eb/N0 0.48 dB.
 */
BOOST_AUTO_TEST_CASE(density_evolution_finds_the_plain_codes_threshold)
{
    const auto rules = std::make_unique<dsc_density_rules>();
    dsc_density_rules_init(rules.get());
    const auto converges = [&](double eb_n0_db) {
        const double mean = 4 * std::pow(10, eb_n0_db / 10) / 3;
        dsc_operating_point point{0.5, 0, {}, 3};
        for (int step = -600; step <= 600; step++) {
            const double x = step / 100.0;
            const double size = std::abs(mean + x * std::sqrt(2 * mean));
            dsc_density_add_errors(rules.get(), &point.channel, 1 / (1 + std::exp(size)),
                                   std::exp(-x * x / 2) / std::sqrt(2 * M_PI) / 100);
        }
        const dsc_design plain{{1000}, 0, 3000};
        return std::isfinite(dsc_evolve(rules.get(), &plain, &point, 2000));
    };
    BOOST_TEST(!converges(0.4));
    BOOST_TEST(converges(0.56));
}

BOOST_AUTO_TEST_CASE(the_search_gives_a_whole_design_near_the_limit)
{
    dsc_design design{};
    BOOST_TEST_REQUIRE(dsc_search_design(4, 30, 0, &design) == DSC_OK);
    BOOST_TEST(std::accumulate(std::begin(design.nodes), std::end(design.nodes), 0) == 1000);
    BOOST_TEST((design.efficiency > 0.8 && design.efficiency < 1));
    BOOST_TEST(dsc_search_design(DSC_DESIGNS, 1, 0, &design) == DSC_INVALID);
}

BOOST_AUTO_TEST_SUITE_END()
