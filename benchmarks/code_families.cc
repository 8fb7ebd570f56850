// SPDX-License-Identifier: GPL-3.0-or-later
/* Sets the link's irregular code beside a regular protograph and spatially coupled ones, all
 * repeat-accumulate, on QPSK at 0 dB with the same decoder. The source is all zeros. */
extern "C" {
#include "channel/entropy.h"
#include "codes/incremental/designs.h"
#include "codes/incremental/graph.h"
#include "codes/propagation/propagation.h"
#include "harq/incremental/design_chart.h"
}

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <random>
#include <vector>

namespace
{

constexpr size_t VARIABLES = 6000;
constexpr double CAPACITY = 0.486; /* of a coded bit */
constexpr int FRAMES = 9, MOST_SWEEPS = 1000;

struct chain {
    std::vector<dsc_origin> edges;
    std::vector<uint32_t> first_edge{0};
};

chain irregular(double crossover, size_t checks)
{
    dsc_pool pool{};
    dsc_frame_layout layout;
    dsc_incremental_graph graph;
    const unsigned design = dsc_charted_design(dsc_binary_entropy(crossover), {CAPACITY, true});
    dsc_frame_layout_init(&layout, (VARIABLES - DSC_CRC_WORDS) * DSC_LANES, VARIABLES, true, &pool);
    dsc_incremental_graph_init(&graph, &dsc_designs[design], &layout, &pool);
    chain made{{graph.variable_of_edge, graph.variable_of_edge + graph.edges}};
    for (uint32_t edge = 0; edge < graph.edges; edge++)
        if (graph.cut_row[edge] < checks)
            made.first_edge.push_back(edge + 1);
    dsc_pool_release(pool);
    return made;
}

/* Copy k of a bit in section s lies in section s + k, and every section has as many checks. So
 * those at both ends are short, and decoding spreads from there. With no sections, nothing is
 * coupled. */
chain coupled(unsigned degree, unsigned sections, size_t checks)
{
    std::mt19937 random(degree);
    std::vector<std::vector<dsc_origin>> parts(sections ? sections + degree - 1 : 1);
    for (uint32_t row = 0; row < VARIABLES; row++)
        for (unsigned copy = 0; copy < degree; copy++)
            parts[sections ? size_t{row} * sections / VARIABLES + copy : 0].push_back(
                {row, static_cast<uint32_t>(random() % DSC_LANES)});
    chain made;
    for (std::vector<dsc_origin> &part : parts) {
        std::shuffle(part.begin(), part.end(), random);
        const size_t count = checks / parts.size();
        for (size_t check = 1; check <= count; check++)
            made.first_edge.push_back(made.edges.size() + part.size() * check / count);
        made.edges.insert(made.edges.end(), part.begin(), part.end());
    }
    return made;
}

/* Or 0 if it fails. */
int sweeps_to_decode(const chain &code, double crossover, unsigned seed)
{
    std::mt19937 random(seed);
    std::normal_distribution<float> ratio(2, 2);
    std::bernoulli_distribution differs(crossover);
    const size_t checks = code.first_edge.size() - 1;
    std::vector<dsc_row> side(VARIABLES);
    std::vector<dsc_row> lr(checks);
    std::vector<const dsc_row *> cut_lr;
    for (dsc_row &row : side)
        std::generate_n(row.lane, DSC_LANES, [&] { return differs(random) ? 1.0F : -1.0F; });
    for (dsc_row &row : lr) {
        std::generate_n(row.lane, DSC_LANES, [&] { return std::exp(ratio(random)); });
        cut_lr.push_back(&row);
    }
    dsc_isa isa = DSC_PORTABLE;
    dsc_choose_isa(&isa);
    const dsc_propagation_kernels *kernels = DSC_KERNELS_FOR(dsc_propagation, isa);
    dsc_pool pool{};
    dsc_propagation state = dsc_propagation_make(VARIABLES, checks, code.edges.size(), &pool);
    state.chain = {VARIABLES, checks, code.edges.data(), code.first_edge.data(), cut_lr.data()};
    kernels->start(&state);
    kernels->set_priors(&state, side.data(), static_cast<float>(1 - 2 * crossover));
    int sweeps = 0;
    double met = 0;
    /* A few light codewords are let pass, as a top-up would mend them. */
    for (; sweeps < MOST_SWEEPS && met < 0.995; sweeps++)
        met = kernels->sweep(&state, sweeps % 2) / static_cast<double>(checks * DSC_LANES);
    dsc_pool_release(pool);
    return sweeps < MOST_SWEEPS ? sweeps : 0;
}

/* The highest efficiency at which most frames decode. */
double measure(const char *name, double crossover, const std::function<chain(size_t)> &make)
{
    int best = 40;
    int best_sweeps = 0;
    for (int step = 32; step > 0; step /= 2) {
        const double bits = VARIABLES * dsc_binary_entropy(crossover);
        const chain code = make(static_cast<size_t>(100 * bits / CAPACITY / (best + step)));
        int passed = 0;
        int sweeps = 0;
        for (int frame = 0; std::max(passed, frame - passed) <= FRAMES / 2; frame++) {
            const int taken = sweeps_to_decode(code, crossover, frame);
            passed += taken > 0;
            sweeps += taken;
        }
        best += passed > FRAMES / 2 ? step : 0;
        best_sweeps = passed > FRAMES / 2 ? sweeps / passed : best_sweeps;
    }
    std::printf("pe %-5g %-31s %d%%, in %d sweeps\n", crossover, name, best, best_sweeps);
    return best;
}

} // namespace

int main()
{
    dsc_flush_denormals();
    bool is_best = true;
    for (const double crossover : {0.1, 0.01}) {
        const double own = measure("irregular", crossover,
                                   [&](size_t checks) { return irregular(crossover, checks); });
        for (const auto &[name, degree, sections] :
             {std::tuple("regular, degree 4", 4U, 0U),

              {"coupled, degree 4, 64 sections", 4U, 64U},
              {"coupled, degree 6, 48 sections", 6U, 48U},
              {"coupled, degree 8, 64 sections", 8U, 64U},
              {"coupled, degree 10, 96 sections", 10U, 96U}}) {
            const auto make = [degree = degree, sections = sections](size_t checks) {
                return coupled(degree, sections, checks);
            };
            is_best &= measure(name, crossover, make) < own;
        }
    }
    return is_best ? 0 : 1;
}
