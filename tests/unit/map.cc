// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#ifdef DSC_WITH_GNURADIO
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/top_block.h>
#include <gnuradio/trellis/siso_f.h>
#endif

extern "C" {
#include "trellis/map.h"
}

namespace
{

/* The four specialised trellises, then some for the general path. */
const std::vector<std::vector<int>> generator_sets = {
    {013, 06},  {013, 02, 04}, {027, 02, 04, 010}, {037, 02, 04, 010, 020},
    {013, 015}, {03, 02},      {0103, 030, 066}};

/* A MAP decoder with random inputs. Step number lane * rows + row is at that lane and row. */
class problem
{
public:
    problem(const std::vector<int> &generators, size_t rows)
        : bits(generators.size() - 1), inputs(1U << bits), rows(rows)
    {
        BOOST_TEST_REQUIRE(dsc_trellis_init(&trellis, generators.data(), bits) == DSC_OK);
        states = 1U << trellis.checks.memory;
        for (unsigned label = 0; label < 2 * inputs; label++)
            d_point_of_label.push_back(2 * inputs - 1 - label);
        for (uint32_t row = 0; row < rows; row++)
            d_order.push_back({static_cast<uint32_t>(rows - 1 - row), row * 7 % DSC_LANES});
        map = {&trellis,
               rows,
               false,
               random_rows(rows * inputs, 0.01F),
               2 * inputs,
               d_point_of_label.data(),
               random_rows(rows * inputs, 0.05F),
               d_order.data(),
               random_rows(rows * bits, -1),
               0.8F};
        dsc_map_allocate(&map, &d_pool);
        dsc_map_start_frame(&map, false);
    }

    dsc_row *random_rows(size_t count, float least)
    {
        auto *made = DSC_TAKE(&d_pool, dsc_row, count);
        for (size_t i = 0; i < count; i++)
            for (float &value : made[i].lane)
                value = std::uniform_real_distribution<float>(least, 1)(d_random);
        return made;
    }

    double likelihood(size_t step, unsigned label) const
    {
        const size_t row = step % rows;
        if (row % 2)
            return 1;
        return map.likelihoods[row / 2 * map.points + d_point_of_label[label]].lane[step / rows];
    }

    double prior(size_t step, unsigned data) const
    {
        const dsc_origin from = d_order[step % rows];
        double value = map.incoming[from.row * inputs + data].lane[(step / rows + from.turn) % 16];
        for (unsigned bit = 0; bit < bits; bit++) {
            const double mean = 0.8 * map.side[step % rows * bits + bit].lane[step / rows];
            value *= data >> bit & 1 ? 1 + mean : 1 - mean;
        }
        return value;
    }

    /* The worst relative error of the extrinsics, against unscaled ones as [step][data]. */
    double error_against(const std::vector<double> &expected) const
    {
        double worst = 0;
        for (size_t step = 0; step < rows * DSC_LANES; step++) {
            const dsc_row *found = map.extrinsic + step % rows * inputs;
            for (unsigned data = 1; data < inputs; data++) {
                const double lr = found[data].lane[step / rows] / found[0].lane[step / rows];
                const double error =
                    std::abs(lr * expected[step * inputs] / expected[step * inputs + data] - 1);
                worst = error <= worst ? worst : error;
                BOOST_TEST_REQUIRE(std::isfinite(error));
            }
        }
        return worst;
    }

    const unsigned bits, inputs;
    const size_t rows;
    unsigned states;
    dsc_trellis trellis{};
    dsc_map map{};

private:
    scoped_pool d_pool;
    std::mt19937 d_random{4};
    std::vector<unsigned> d_point_of_label;
    std::vector<dsc_origin> d_order;
};

/* Adds up every path through each window, weighted by the edges that the decoder holds now. */
std::vector<double> enumerate_paths(const problem &given)
{
    std::vector<double> extrinsic(given.rows * DSC_LANES * given.inputs);
    for (size_t lane = 0; lane < DSC_LANES; lane++) {
        for (unsigned path = 0; path < given.states << given.bits * given.rows; path++) {
            const auto data_at = [&](size_t row) {
                return (path / given.states >> given.bits * row) % given.inputs;
            };
            unsigned state = path % given.states;
            double weight = given.map.alpha_edge[state].lane[lane];
            for (size_t row = 0, step = lane * given.rows; row < given.rows; row++, step++) {
                const dsc_branch to = given.trellis.leaving[state][data_at(row)];
                weight *= given.prior(step, data_at(row)) *
                          given.likelihood(step, 2 * data_at(row) + to.parity);
                state = to.state;
            }
            weight *= given.map.beta_edges[given.states + state].lane[lane];
            for (size_t row = 0, step = lane * given.rows; row < given.rows; row++, step++)
                extrinsic[step * given.inputs + data_at(row)] +=
                    weight / given.prior(step, data_at(row));
        }
    }
    return extrinsic;
}

#ifdef DSC_WITH_GNURADIO
/* The whole frame in one piece, from state 0 to an unknown state. */
std::vector<double> run_gr_trellis(const problem &given)
{
    std::vector<int> next_states;
    std::vector<int> labels;
    for (unsigned branch = 0; branch < given.states * given.inputs; branch++) {
        const dsc_branch to = given.trellis.leaving[branch / given.inputs][branch % given.inputs];
        next_states.push_back(to.state);
        labels.push_back(static_cast<int>(2 * (branch % given.inputs) + to.parity));
    }
    const int inputs = static_cast<int>(given.inputs);
    const int steps = static_cast<int>(given.rows * DSC_LANES);
    std::vector<float> priors;
    std::vector<float> channel;
    for (int step = 0; step < steps; step++) {
        for (int data = 0; data < inputs; data++)
            priors.push_back(static_cast<float>(-std::log(given.prior(step, data))));
        for (int label = 0; label < 2 * inputs; label++)
            channel.push_back(static_cast<float>(-std::log(given.likelihood(step, label))));
    }

    const gr::trellis::fsm machine(inputs, static_cast<int>(given.states), 2 * inputs, next_states,
                                   labels);
    const auto siso = gr::trellis::siso_f::make(machine, steps, 0, -1, true, false,
                                                gr::trellis::TRELLIS_SUM_PRODUCT);
    const auto sink = gr::blocks::vector_sink_f::make();
    const auto graph = gr::make_top_block("siso");
    graph->connect(gr::blocks::vector_source_f::make(priors), 0, siso, 0);
    graph->connect(gr::blocks::vector_source_f::make(channel), 0, siso, 1);
    graph->connect(siso, 0, sink, 0);
    graph->run();

    std::vector<double> extrinsic;
    for (const float metric : sink->data())
        extrinsic.push_back(std::exp(-metric));
    BOOST_TEST_REQUIRE(extrinsic.size() == priors.size());
    return extrinsic;
}
#endif

} // namespace

BOOST_AUTO_TEST_SUITE(map)

BOOST_AUTO_TEST_CASE(a_sweep_matches_enumeration)
{
    for_each_kernel([](dsc_isa isa) {
        for (const auto &generators : generator_sets) {
            problem tiny(generators, generators.size() > 3 ? 2 : 8 / (generators.size() - 1));
            tiny.map.alpha_edge = tiny.random_rows(tiny.states, 0.01F);
            tiny.map.beta_edges = tiny.random_rows(2 * size_t{tiny.states}, 0.01F);
            const std::vector<double> expected = enumerate_paths(tiny);
            dsc_map_kernels_for(&tiny.map, isa)->sweep(&tiny.map);
            BOOST_TEST(tiny.error_against(expected) < 1e-4);
        }
    });
}

#ifdef DSC_WITH_GNURADIO
BOOST_AUTO_TEST_CASE(the_windows_settle_to_gr_trellis_siso)
{
    for (const auto &generators : generator_sets) {
        for (const size_t rows : {2, 40, DSC_STRETCH_ROWS + 10}) {
            const std::vector<double> expected = run_gr_trellis(problem(generators, rows));
            for_each_kernel([&](dsc_isa isa) {
                problem frame(generators, rows);
                for (int sweep = 0; sweep < 4; sweep++)
                    dsc_map_decode(&frame.map, dsc_map_kernels_for(&frame.map, isa));
                BOOST_TEST(frame.error_against(expected) < 1e-4);
            });
        }
    }
}
#endif

BOOST_AUTO_TEST_CASE(bit_means_match_the_portable_general_kernel)
{
    for (const auto &generators : generator_sets) {
        const auto means_of = [&](const dsc_map_kernels *kernels) {
            const problem frame(generators, 100);
            std::vector<dsc_row> means(frame.rows * frame.bits);
            dsc_map_decode(&frame.map, kernels);
            kernels->bit_means(&frame.map, means.data());
            return means;
        };
        const std::vector<dsc_row> expected = means_of(&dsc_map_general_portable);
        for_each_kernel([&](dsc_isa isa) {
            const problem any(generators, 2);
            const auto found = means_of(dsc_map_kernels_for(&any.map, isa));
            for (size_t i = 0; i < found.size() * DSC_LANES; i++)
                BOOST_TEST(std::abs(found[i / 16].lane[i % 16] - expected[i / 16].lane[i % 16]) <
                           1e-5);
        });
    }
}

BOOST_AUTO_TEST_SUITE_END()
