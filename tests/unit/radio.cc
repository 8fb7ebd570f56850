// SPDX-License-Identifier: GPL-3.0-or-later
#include "air.h"
#include "support.h"

extern "C" {
#include "mapping/smoother.h"
}

namespace
{

constexpr size_t PAYLOAD = 4000;

dsc_burst data_burst(uint64_t frame, size_t payload = PAYLOAD)
{
    dsc_burst burst{DSC_DSTTCM_BURST, false, payload};
    burst.header.sequence = burst.header.frame = burst.header.oldest = frame;
    burst.header.mode = 2;
    burst.header.bits = 8000;
    return burst;
}

} // namespace

BOOST_AUTO_TEST_SUITE(radio)

BOOST_AUTO_TEST_CASE(the_pulse_and_its_matched_filter_leave_no_interference)
{
    for (int apart = 0; apart < 10; apart++) {
        double overlap = 0;
        for (int i = -64; i < 64; i++)
            overlap += dsc_pulse(i / 7.0) * dsc_pulse(i / 7.0 - apart) / 7;
        BOOST_TEST(std::abs(overlap - (apart == 0)) < 0.004);
    }
}

BOOST_AUTO_TEST_CASE(the_smoother_fits_a_line_to_a_steady_gain_and_follows_a_fading_one)
{
    constexpr size_t pilot_blocks = 2000;
    for (const double phase_step : {0.0, 0.05}) {
        scoped_pool pool;
        dsc_smoother smoother;
        dsc_smoother_allocate(&smoother, pilot_blocks, &pool);
        std::mt19937 random(8);
        std::normal_distribution<float> noise(0, std::sqrt(0.5F));
        for (size_t i = 0; i < pilot_blocks; i++) {
            smoother.sums[i] =
                dsc_plus(dsc_turned(phase_step * i / 6.3), {noise(random), noise(random)});
            smoother.weights[i] = 1;
        }
        dsc_smooth(&smoother, pilot_blocks, 1);
        double error = 0;
        for (size_t i = 0; i < pilot_blocks; i++)
            error += dsc_power(dsc_minus(smoother.sums[i], dsc_turned(phase_step * i / 6.3))) /
                     pilot_blocks;
        BOOST_TEST(error < (phase_step == 0 ? 0.004 : 0.06));
    }
}

BOOST_AUTO_TEST_CASE(increments_and_their_requests_survive_the_air)
{
    dsc_burst data{DSC_INCREMENTAL_BURST, false, 48};
    data.header = {9, 77, 50, 6, false, 999999, true, 1, 0, DSC_INCREMENTAL_LINK, 15, 255};
    dsc_burst answer{DSC_FEEDBACK_BURST};
    answer.feedback = {5, 62, 60, 4, {1, DSC_FRAME_RECEIVED, 254}, DSC_INCREMENTAL_LINK, 13, 201};
    samples air;
    send(data, air);
    send(answer, air);

    const heard both(air);
    BOOST_TEST_REQUIRE(both.bursts.size() == 2U);
    const dsc_header &header = both.bursts[0].burst.header;
    BOOST_TEST((std::tie(header.scheme, header.frame, header.mode, header.design, header.start,
                         header.symbols, header.bits) ==
                std::tuple(DSC_INCREMENTAL_LINK, 77U, 6, 15U, 255U, 48U, 999999U)));
    const dsc_feedback &feedback = both.bursts[1].burst.feedback;
    BOOST_TEST((std::tie(feedback.scheme, feedback.next_frame, feedback.mode, feedback.design,
                         feedback.size) == std::tuple(DSC_INCREMENTAL_LINK, 60U, 4, 13U, 201U)));
    BOOST_TEST(bytes(feedback.requests, feedback.requests + 4) ==
               (bytes{4, DSC_FRAME_RECEIVED, 252, 0}));
}

BOOST_AUTO_TEST_CASE(only_what_the_released_header_cannot_name_takes_the_wide_one)
{
    for (const auto &[mode, shaped, design] : {std::tuple(6, false, 15U),
                                               {7, false, 0U},
                                               {8, true, 3U},
                                               {4, true, 82U},
                                               {2, false, 16U}}) {
        dsc_burst data{DSC_INCREMENTAL_BURST, false, 48};
        data.header = {9,      8000, 7990, mode,  false, 99999, true, 1, 0, DSC_INCREMENTAL_LINK,
                       design, 255,  0,    shaped};
        dsc_burst answer{DSC_FEEDBACK_BURST};
        answer.feedback = {5, 62, 60, mode, {4}, DSC_INCREMENTAL_LINK, design, 201, shaped};
        for (const dsc_burst &sent : {data, answer}) {
            const dsc_header_word word = dsc_header_pack(&sent);
            BOOST_TEST(word.bits[1] == (mode != 6));
            dsc_burst read;
            BOOST_TEST_REQUIRE(dsc_header_unpack(&word, 0, &read) == DSC_HEADER_GOOD);
            const auto fields_of = [](const dsc_burst &burst) {
                const dsc_header &h = burst.header;
                const dsc_feedback &f = burst.feedback;
                return std::tie(burst.kind, burst.payload_symbols, h.frame, h.oldest, h.mode,
                                h.shaped, h.design, h.start, h.bits, f.scheme, f.next_frame, f.mode,
                                f.shaped, f.design, f.size);
            };
            BOOST_TEST((fields_of(read) == fields_of(sent)));
        }
    }
}

BOOST_AUTO_TEST_CASE(headers_and_feedback_survive_the_air)
{
    dsc_burst data = data_burst(77, 8);
    data.header = {1025, 77, 50, 8, true, 999999, true, 9, 3};
    dsc_burst answer{DSC_FEEDBACK_BURST};
    answer.feedback = {5, 62, 60, 7, {3, DSC_FRAME_RECEIVED, DSC_PARTIAL_MODE + 8, 2}};
    samples air;
    send(data, air);
    send(answer, air);

    const heard both(air);
    BOOST_TEST_REQUIRE(both.bursts.size() == 2U);
    const dsc_header &header = both.bursts[0].burst.header;
    BOOST_TEST(
        (std::tie(header.sequence, header.frame, header.oldest, header.mode, header.bits,
                  header.attempt, header.lag) == std::tuple(1U, 77U, 50U, 8, 999999U, 7U, 3U)));
    BOOST_TEST((header.partial && header.padded));
    const dsc_feedback &feedback = both.bursts[1].burst.feedback;
    BOOST_TEST((std::tie(feedback.sequence, feedback.frame, feedback.next_frame, feedback.mode) ==
                std::tuple(5U, 62U, 60U, 7)));
    BOOST_TEST(bytes(feedback.requests, feedback.requests + 4) ==
               (bytes{3, DSC_FRAME_RECEIVED, DSC_PARTIAL_MODE + 8, 0}));
}

BOOST_AUTO_TEST_CASE(frame_numbers_count_on_past_the_headers_width)
{
    samples air;
    for (const uint64_t frame : {262142, 262143, 262144})
        send(data_burst(frame), air);
    BOOST_TEST(heard(air).frames.back() == 262144U);
}

BOOST_AUTO_TEST_CASE(either_preamble_is_enough_however_the_stream_is_cut)
{
    samples air;
    for (uint64_t frame = 0; frame < 3; frame++) {
        const size_t start = air.size();
        send(data_burst(frame), air);
        const size_t preamble =
            frame == 1 ? 0 : DSC_PREAMBLE + DSC_BLOCKS_BETWEEN * DSC_PILOT_BLOCK;
        std::fill_n(air.begin() + start + 2 * preamble, 2 * DSC_PREAMBLE, dsc_complex{});
    }
    for (const size_t chunk : {1, 777, 100000})
        BOOST_TEST(heard(air, chunk).frames == (std::vector<uint64_t>{0, 1, 2}));
}

BOOST_AUTO_TEST_CASE(bursts_120_db_apart_are_both_heard)
{
    samples air(3000);
    for (uint64_t frame = 0; frame < 4; frame++) {
        const size_t start = air.size();
        send(data_burst(frame), air);
        for (size_t i = start; i < air.size(); i++)
            air[i] = dsc_scaled(air[i], frame % 2 ? 1e-3F : 1e3F);
        air.resize(air.size() + 2100);
    }
    const heard all(air);
    BOOST_TEST_REQUIRE(all.frames.size() == 4U);
    for (const dsc_received_burst &burst : all.bursts)
        BOOST_TEST(burst.snr_db > 30);
}

BOOST_AUTO_TEST_CASE(impossible_headers_are_counted_and_their_neighbours_kept)
{
    std::vector<dsc_burst> wrong(4, data_burst(1, 8));
    wrong[0].header.mode = 15;
    wrong[1].header.bits = 1040000;
    wrong[2].kind = static_cast<dsc_burst_kind>(0);
    wrong[2].feedback.mode = 12;
    wrong[3] = data_burst(5000, 8);
    dsc_header_word other_version = dsc_header_pack(&wrong[3]);
    other_version.bits[0] = 1;
    const dsc_burst endless = data_burst(6, DSC_MAX_PAYLOAD);

    samples air;
    uint64_t frame = 0;
    for (const dsc_burst &burst : wrong) {
        send(data_burst(frame++), air);
        forge(dsc_header_pack(&burst), air);
    }
    send(data_burst(4), air);
    forge(other_version, air);
    send(data_burst(5), air);
    forge(dsc_header_pack(&endless), air);
    send(data_burst(7), air);

    const heard all(air);
    BOOST_TEST(all.frames == (std::vector<uint64_t>{0, 1, 2, 3, 4, 5, 6, 7}));
    BOOST_TEST(all.counts.impossible_headers == 4U);
    BOOST_TEST(all.counts.other_versions == 1U);
    BOOST_TEST(all.counts.cut_short == 1U);
}

BOOST_AUTO_TEST_CASE(noise_dc_and_tones_are_not_bursts)
{
    constexpr size_t count = 3000000;
    for (const double snr_db : {-100.0, 10.0, double{INFINITY}}) {
        for (const double frequency : {0.0, 0.013, 0.25}) {
            samples air(count);
            for (size_t i = 0; i < count; i++)
                air[i] = dsc_turned(frequency * i);
            const dsc_channel_settings settings{DSC_AWGN, snr_db};
            dsc_channel_apply(make(dsc_channel_create, dsc_channel_destroy, &settings).get(),
                              air.data(), count, air.data(), nullptr);
            BOOST_TEST(heard(air).counts.bursts == 0U);
        }
    }
}

BOOST_AUTO_TEST_CASE(refining_the_gains_saves_frames_on_fast_fading)
{
    const auto code = make_dsttcm(1, 12000);
    const auto failures = [&](bool refine) {
        const dsc_radio_path path{2, 0.03, 25, -INFINITY, refine};
        dsc_simulation simulation{0.1, {DSC_DOPPLER, 2, 0, 1e-3}, dsc_decoder_defaults(code.get())};
        simulation.radio = &path;
        dsc_tally tally;
        BOOST_TEST(dsc_simulate(code.get(), &simulation, 0, 50, &tally) == DSC_OK);
        return tally.frame_errors - tally.missed_bursts;
    };
    BOOST_TEST(3 * failures(true) < failures(false));
}

BOOST_AUTO_TEST_SUITE_END()
