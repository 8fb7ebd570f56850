// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

extern "C" {
#include "trellis/siso.h"
}

namespace
{

constexpr size_t ROWS = 4;

/* From a state and an input to the next state and the output, before they are cut to size. */
using wiring = std::pair<unsigned, unsigned> (*)(unsigned, unsigned);

constexpr wiring ANY = [](unsigned state, unsigned input) {
    return std::pair(3 * state + input + 1, 2 * state + input);
};
/* The kernel is unrolled for these. */
constexpr wiring SUM = [](unsigned state, unsigned input) {
    return std::pair(state + input, state + input);
};
constexpr wiring DOPED = [](unsigned state, unsigned input) {
    return std::pair(2 * input + (state + input) % 2, 2 * input + (state + input) % 2);
};
constexpr wiring MARKOV = [](unsigned, unsigned input) { return std::pair(input, input); };
constexpr wiring TCM = [](unsigned state, unsigned input) {
    return std::pair((state ^ 2 * input ^ state % 2 * 7) / 2, 2 * input + state % 2);
};

struct random_problem {
    scoped_pool pool;
    std::mt19937 random{9};
    dsc_machine machine;
    dsc_siso siso;

    random_problem(unsigned states, unsigned inputs, unsigned outputs, bool biased, wiring wire)
        : machine{states, inputs, outputs}, siso{&machine, ROWS}
    {
        for (unsigned branch = 0; branch < states * inputs; branch++) {
            const auto [next, output] = wire(branch / inputs, branch % inputs);
            machine.from[branch / inputs][branch % inputs] = {
                static_cast<uint8_t>(next % states), static_cast<uint8_t>(output % outputs),
                branch % 3 == 0, static_cast<float>(branch % 5) / 4 - 0.5F};
        }
        siso.input_prior.values = rows(ROWS * inputs);
        siso.output_prior.values = rows(ROWS * outputs);
        siso.memory = biased ? rows(ROWS) : nullptr;
        dsc_siso_allocate(&siso, DSC_BOTH_EXTRINSICS, &pool);
        siso.alpha_edge = rows(states);
        siso.beta_edge = rows(states);
    }

    dsc_row *rows(size_t count)
    {
        auto *made = DSC_TAKE(&pool, dsc_row, count);
        for (size_t i = 0; i < count * DSC_LANES; i++)
            made[i / 16].lane[i % 16] = std::uniform_real_distribution<float>(0.05F, 1)(random);
        return made;
    }
};

/* Posteriors in one lane, from every path through its window. */
struct enumeration {
    std::vector<double> of_input, of_output;
    double marked = 0;

    enumeration(const dsc_siso &siso, size_t lane)
        : of_input(ROWS * siso.machine->inputs), of_output(ROWS * siso.machine->outputs)
    {
        const dsc_machine &machine = *siso.machine;
        double total = 0;
        for (unsigned path = 0; path < machine.states * std::pow(machine.inputs, ROWS); path++) {
            unsigned state = path % machine.states;
            double weight = siso.alpha_edge[state].lane[lane];
            double marks = 0;
            std::vector<std::pair<size_t, size_t>> taken;
            for (size_t row = 0, rest = path / machine.states; row < ROWS;
                 row++, rest /= machine.inputs) {
                const dsc_transition branch = machine.from[state][rest % machine.inputs];
                const auto [in, out] =
                    taken.emplace_back(row * machine.inputs + rest % machine.inputs,
                                       row * machine.outputs + branch.output);
                const double memory = siso.memory ? siso.memory[row].lane[lane] : 0;
                weight *= siso.input_prior.values[in].lane[lane] *
                          siso.output_prior.values[out].lane[lane] * (1 + memory * branch.bias);
                marks += memory * branch.marked;
                state = branch.next;
            }
            weight *= siso.beta_edge[state].lane[lane];
            total += weight;
            marked += weight * marks;
            for (const auto &[in, out] : taken) {
                of_input[in] += weight;
                of_output[out] += weight;
            }
        }
        marked /= total;
    }
};

void compare(const std::vector<double> &expected, const dsc_row *extrinsic, const dsc_row *prior,
             size_t lane)
{
    const size_t alphabet = expected.size() / ROWS;
    const auto scale = [&](size_t i) {
        return extrinsic[i].lane[lane] * prior[i].lane[lane] / expected[i];
    };
    for (size_t i = 0; i < expected.size(); i++)
        BOOST_TEST(std::abs(scale(i) / scale(i - i % alphabet) - 1) < 1e-4);
}

} // namespace

BOOST_AUTO_TEST_SUITE(siso)

BOOST_AUTO_TEST_CASE(a_sweep_matches_enumeration)
{
    using shape = std::tuple<unsigned, unsigned, unsigned, bool, wiring>;
    const shape shapes[] = {
        {2, 2, 2, false, ANY},   {2, 2, 4, false, ANY},  {4, 2, 4, true, ANY},
        {8, 4, 8, false, ANY},   {4, 4, 4, true, ANY},   {2, 2, 2, false, SUM},
        {4, 4, 4, false, SUM},   {8, 8, 8, false, SUM},  {2, 2, 4, false, DOPED},
        {4, 2, 4, false, DOPED}, {4, 2, 4, true, DOPED}, {2, 2, 2, true, MARKOV},
        {4, 4, 4, true, MARKOV}, {4, 4, 8, false, TCM}};
    for_each_kernel([&](dsc_isa isa) {
        for (const auto &[states, inputs, outputs, biased, wire] : shapes) {
            const random_problem given(states, inputs, outputs, biased, wire);
            std::vector<enumeration> expected;
            for (size_t lane = 0; lane < DSC_LANES; lane++)
                expected.emplace_back(given.siso, lane);
            double marked = DSC_KERNELS_FOR(dsc_siso, isa)->sweep(&given.siso);
            for (size_t lane = 0; lane < DSC_LANES; lane++) {
                compare(expected[lane].of_input, given.siso.input_extrinsic,
                        given.siso.input_prior.values, lane);
                compare(expected[lane].of_output, given.siso.output_extrinsic,
                        given.siso.output_prior.values, lane);
                marked -= expected[lane].marked;
            }
            BOOST_TEST(std::abs(marked) < 1e-3);
        }
    });
}

BOOST_AUTO_TEST_SUITE_END()
