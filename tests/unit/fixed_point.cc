// SPDX-License-Identifier: GPL-3.0-or-later
/* The fixed-point kernels give the same bits on every CPU, and cost no frame. */
#include "support.h"

#include <gnuradio/dsc/core/incremental.h>

extern "C" {
#include "codes/incremental/incremental.h"
#include "codes/propagation/propagation.h"
#include "trellis/map.h"
}

namespace
{

constexpr int LEAST = -27 * DSC_OCTAVE;
constexpr int SUREST_SIDE = 20 * DSC_OCTAVE;

/* Half of its inputs are at the ends of their range, where 16 bits would overflow if they could. */
class max_log_problem
{
public:
    explicit max_log_problem(const dsc_checks &checks, size_t rows = 40)
        : d_rows(rows), d_bits(checks.data_bits), d_inputs(1U << d_bits),
          d_states(1U << checks.memory)
    {
        dsc_trellis_init(&trellis, reinterpret_cast<const int *>(checks.h), d_bits);
        for (unsigned label = 0; label < 2 * d_inputs; label++)
            d_point_of_label.push_back(label);
        for (uint32_t row = 0; row < d_rows; row++)
            d_order.push_back({static_cast<uint32_t>(d_rows - 1 - row), row * 7 % DSC_LANES});
        d_incoming = random_rows(d_rows * d_inputs, LEAST, 0);
        map = {&trellis, d_rows, false, nullptr, 2 * d_inputs, d_point_of_label.data()};
        map.incoming = reinterpret_cast<const dsc_row *>(d_incoming);
        map.incoming_order = d_order.data();
        map.log_likelihoods = random_rows(d_rows * d_inputs, LEAST, 0);
        map.side_ratios = random_rows(d_rows * d_bits, -SUREST_SIDE, SUREST_SIDE);
        dsc_map_allocate(&map, &d_pool);
        dsc_map_start_frame(&map, true);
    }

    /* The best path through each value of the data, without its prior, in wide integers. */
    std::vector<int> expected(size_t lane) const
    {
        const int never = -1000000;
        std::vector alpha(d_rows + 1, std::vector(d_states, never));
        auto beta = alpha;
        alpha[0].assign(d_states, lane == 0 ? -127 * DSC_OCTAVE : 0);
        alpha[0][0] = 0;
        beta[d_rows].assign(d_states, 0);
        std::vector extrinsic(d_rows * d_inputs, never);
        const auto raise = [](int &best, int other) { best = std::max(best, other); };
        for (size_t row = 0; row < d_rows; row++)
            for_each_branch(row, lane, [&](unsigned from, unsigned, unsigned to, int gamma, int) {
                raise(alpha[row + 1][to], alpha[row][from] + gamma);
            });
        for (size_t row = d_rows; row-- > 0;)
            for_each_branch(row, lane,
                            [&](unsigned from, unsigned data, unsigned to, int gamma, int prior) {
                                raise(beta[row][from], gamma + beta[row + 1][to]);
                                raise(extrinsic[row * d_inputs + data],
                                      alpha[row][from] + gamma - prior + beta[row + 1][to]);
                            });
        for (auto row = extrinsic.begin(); row != extrinsic.end(); row += d_inputs) {
            const int best = *std::max_element(row, row + d_inputs);
            std::transform(row, row + d_inputs, row, [&](int metric) {
                return std::max(((metric - best) * 27852 + 16384) >> 15, LEAST); /* times 0.85 */
            });
        }
        return extrinsic;
    }

    std::vector<int> found(size_t lane) const
    {
        std::vector<int> extrinsic;
        for (size_t i = 0; i < d_rows * d_inputs; i++)
            extrinsic.push_back(reinterpret_cast<dsc_fixed_row *>(map.extrinsic)[i].lane[lane]);
        return extrinsic;
    }

    dsc_trellis trellis{};
    dsc_map map{};

private:
    dsc_fixed_row *random_rows(size_t count, int least, int most)
    {
        auto *made = DSC_TAKE(&d_pool, dsc_fixed_row, count);
        for (size_t i = 0; i < count; i++) {
            for (int16_t &value : made[i].lane) {
                const int between = least + static_cast<int>(d_random() % (most - least));
                value =
                    static_cast<int16_t>(std::array{least, most, between, between}[d_random() % 4]);
            }
        }
        return made;
    }

    template <typename Visit>
    void for_each_branch(size_t row, size_t lane, Visit visit) const
    {
        for (unsigned data = 0; data < d_inputs; data++) {
            const dsc_origin origin = d_order[row];
            int prior = d_incoming[origin.row * d_inputs + data].lane[(lane + origin.turn) % 16];
            for (unsigned bit = 0; bit < d_bits; bit++)
                prior += data >> bit & 1 ? map.side_ratios[row * d_bits + bit].lane[lane] : 0;
            for (unsigned from = 0; from < d_states; from++) {
                const dsc_branch to = trellis.leaving[from][data];
                const size_t point = row / 2 * map.points + (2 * data + to.parity);
                visit(from, data, to.state,
                      prior + (row % 2 ? 0 : map.log_likelihoods[point].lane[lane]), prior);
            }
        }
    }

    const size_t d_rows;
    const unsigned d_bits, d_inputs, d_states;
    scoped_pool d_pool;
    std::mt19937 d_random{4};
    std::vector<unsigned> d_point_of_label;
    std::vector<dsc_origin> d_order;
    dsc_fixed_row *d_incoming;
};

/* Of the messages and the progress after a few sweeps over a real graph. */
uint32_t checksum_of_propagation(dsc_isa isa)
{
    constexpr size_t variables = 60;
    scoped_pool pool;
    dsc_incremental_graph graph;
    dsc_frame_layout layout;
    dsc_frame_layout_init(&layout, 64, variables, false, &pool);
    dsc_incremental_graph_init(&graph, &dsc_designs[0], &layout, &pool);
    std::mt19937 random(2);
    std::vector<dsc_row> side(variables);
    std::vector<dsc_row> lr(graph.edges / 4);
    std::vector<const dsc_row *> cut_lr;
    std::vector<uint32_t> first_edge{0};
    for (dsc_row &row : side)
        std::generate_n(row.lane, DSC_LANES, [&] { return float(random() % 257) / 128 - 1; });
    for (dsc_row &row : lr) {
        std::generate_n(row.lane, DSC_LANES, [&] { return float(1 + random() % 4000) / 64; });
        cut_lr.push_back(&row);
        first_edge.push_back(first_edge.back() + 4);
    }
    dsc_propagation state = dsc_propagation_make(variables, lr.size(), graph.edges, &pool);
    state.chain = {variables, lr.size(), graph.variable_of_edge, first_edge.data(), cut_lr.data()};

    const dsc_propagation_kernels *kernels = DSC_KERNELS_FOR(dsc_fixed_propagation, isa);
    kernels->start(&state);
    kernels->set_priors(&state, side.data(), 0.95F);
    boost::crc_32_type checksum;
    for (int sweep = 0; sweep < 6; sweep++) {
        const double met = kernels->sweep(&state, sweep % 2);
        checksum.process_bytes(&met, sizeof met);
    }
    checksum.process_bytes(state.messages, first_edge.back() * sizeof(dsc_fixed_row));
    return checksum.checksum();
}

/* At an SNR where fixed point fails some frames. */
void check_the_hand_over(const dsc_code *code, double snr_db)
{
    dsc_decoder_settings exact = dsc_decoder_defaults(code);
    exact.fixed_point = false;
    int in_fixed_point = 0;
    const int frames = 24;
    for (uint64_t seed = 0; seed < frames; seed++) {
        const test_frame frame(code, 0.1, {DSC_RAYLEIGH, snr_db, 0, 0, 0, seed});
        const decoded usual(code, frame.reception());
        const decoded slow(code, frame.reception(), &exact);
        BOOST_TEST(!slow.fixed_point);
        BOOST_TEST((usual.fixed_point ? usual.is(frame.bits)
                                      : usual.bits == slow.bits && usual.crc_ok == slow.crc_ok &&
                                            usual.iterations == slow.iterations));
        in_fixed_point += usual.fixed_point;
    }
    BOOST_TEST(in_fixed_point > frames / 4, dsc_code_name(code) << ": " << in_fixed_point);
    BOOST_TEST(in_fixed_point < frames);
}

} // namespace

BOOST_AUTO_TEST_SUITE(fixed_point)

BOOST_AUTO_TEST_CASE(max_log_equals_the_best_paths_in_wide_integers)
{
    for_each_kernel([](dsc_isa isa) {
        for (const dsc_checks &checks : dsc_usual_checks) {
            const max_log_problem given(checks);
            dsc_max_log_kernels_for(&given.map, isa)->sweep(&given.map);
            for (size_t lane = 0; lane < DSC_LANES; lane++)
                BOOST_TEST(given.found(lane) == given.expected(lane));
        }
    });
}

/* A long window is swept as two halves, which learn of each other from one sweep to the next. */
BOOST_AUTO_TEST_CASE(max_log_in_halves_settles_on_the_best_paths)
{
    for_each_kernel([](dsc_isa isa) {
        for (const size_t rows : {128, 134, 902}) {
            const max_log_problem given(dsc_usual_checks[rows % 4 ? 0 : 2], rows);
            BOOST_TEST(given.map.half > 0);
            const size_t states = size_t{1} << given.trellis.checks.memory;
            const std::vector start(given.map.alpha_edge, given.map.alpha_edge + states);
            for (int sweep = 0; sweep < 8; sweep++) {
                std::copy(start.begin(), start.end(), given.map.alpha_edge);
                dsc_max_log_kernels_for(&given.map, isa)->sweep(&given.map);
            }
            for (size_t lane = 0; lane < DSC_LANES; lane++)
                BOOST_TEST(given.found(lane) == given.expected(lane));
        }
    });
}

BOOST_AUTO_TEST_CASE(propagation_is_the_same_on_every_cpu)
{
    for_each_kernel([](dsc_isa isa) { BOOST_TEST(checksum_of_propagation(isa) == 3824390234U); });
}

BOOST_AUTO_TEST_CASE(a_frame_is_right_in_fixed_point_or_else_the_exact_decoders)
{
    const dsc_incremental_settings settings{1200, 1200, "qpsk", 0.1};
    const auto incremental = make(dsc_incremental_create, dsc_code_destroy, &settings);
    for_each_kernel([&](dsc_isa) {
        check_the_hand_over(make_dsttcm(1, 1200).get(), 1.2);
        check_the_hand_over(make_dsttcm(4, 1200).get(), 15.4);
        check_the_hand_over(incremental.get(), -1.2);
    });
}

BOOST_AUTO_TEST_SUITE_END()
