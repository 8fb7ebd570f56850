// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "sim/adaptation/simulate_link.h"
#include "tools/calibrate.h"

#include <deque>
#include <numeric>

namespace
{

/* A link whose channel and feedback a test controls one transmission at a time. */
struct loop {
    size_t frame_bits;
    dsc_channel_settings channel_settings{DSC_AWGN, 5};
    std::shared_ptr<dsc_selector> selector;
    std::shared_ptr<dsc_sender> sender;
    std::shared_ptr<dsc_receiver> receiver;
    std::shared_ptr<dsc_channel> channel =
        make(dsc_channel_create, dsc_channel_destroy, &channel_settings);
    std::shared_ptr<dsc_source> source = make(dsc_source_create, dsc_source_destroy, 0.1, 1);
    std::vector<bytes> frames, sides;
    size_t delivered = 0;
    dsc_header header{};
    dsc_report report{};

    explicit loop(long bits, dsc_selector_settings settings = dsc_selector_defaults(),
                  dsc_link_scheme scheme = DSC_DSTTCM_LINK)
        : frame_bits(bits),
          selector(make(dsc_selector_create, dsc_selector_destroy, &settings, bits)),
          sender(make(dsc_sender_create, dsc_sender_destroy, scheme, bits, DSC_MAX_WINDOW, 0))
    {
        const dsc_receiver_settings link{scheme, bits, selector.get()};
        receiver = make(dsc_receiver_create, dsc_receiver_destroy, &link);
    }

    void set(double snr_db, double crossover)
    {
        channel_settings.snr_db = snr_db;
        dsc_channel_configure(channel.get(), &channel_settings);
        dsc_source_set_crossover(source.get(), crossover);
    }

    /* Adds a frame if the sender has none to send, and gives its state. */
    dsc_sender_state top_up()
    {
        if (dsc_sender_state_of(sender.get()) != DSC_SENDER_READY &&
            dsc_sender_has_room(sender.get())) {
            dsc_source_draw(source.get(), frame_bits, frames.emplace_back(frame_bits).data(),
                            sides.emplace_back(frame_bits).data());
            dsc_sender_add(sender.get(), frames.back().data(), frame_bits);
        }
        return dsc_sender_state_of(sender.get());
    }

    dsc_feedback send(bool arrives = true)
    {
        top_up();
        const dsc_complex *sent = nullptr;
        samples symbols(dsc_sender_transmit(sender.get(), &header, &sent));
        dsc_channel_apply(channel.get(), sent, symbols.size(), symbols.data(), nullptr);
        dsc_feedback feedback{};
        if (!arrives)
            return feedback;

        const dsc_reception reception{symbols.data(), nullptr, sides.at(header.frame).data(),
                                      nullptr, frame_bits};
        BOOST_TEST_REQUIRE(dsc_receiver_announce(receiver.get(), &header) == DSC_OK);
        BOOST_TEST_REQUIRE(dsc_receiver_take(receiver.get(), &reception, &report, &feedback) ==
                           DSC_OK);
        while (dsc_receiver_is_ready(receiver.get())) {
            const dsc_delivery frame = dsc_receiver_deliver(receiver.get(), &reception);
            BOOST_TEST(frame.frame == delivered);
            BOOST_TEST(bytes(frame.bits, frame.bits + frame.count) == frames.at(delivered++));
        }
        return feedback;
    }

    /* The choices after each of `count` transmissions, with feedback that is `delay` late. */
    std::vector<int> run(size_t count, size_t delay = 0)
    {
        std::vector<int> choices;
        while (choices.size() < count) {
            under_way.push_back(send());
            for (; under_way.size() > delay; under_way.pop_front())
                BOOST_TEST(dsc_sender_hear(sender.get(), &under_way.front()) == DSC_OK);
            choices.push_back(dsc_link_mode_bits(dsc_selector_choice(selector.get())));
        }
        return choices;
    }

    std::deque<dsc_feedback> under_way;
};

dsc_selector_settings with_policy(dsc_policy policy)
{
    dsc_selector_settings settings = dsc_selector_defaults();
    settings.policy = policy;
    return settings;
}

bool all_from(const std::vector<int> &choices, size_t first, int mode)
{
    return std::all_of(choices.begin() + first, choices.end(), [=](int at) { return at == mode; });
}

} // namespace

BOOST_AUTO_TEST_SUITE(adaptive_link)

BOOST_AUTO_TEST_CASE(it_settles_within_five_frames_of_a_step)
{
    struct step {
        double snr_db, crossover;
        int mode;
    };
    for (const size_t delay : {0, 8}) {
        loop link(12000);
        for (const step to : {step{4.5, 0.1, 2},
                              {12, 0.1, 4},
                              {7.8, 0.1, 3},
                              {7.8, 0.02, 4},
                              {7.8, 0.5, 2},
                              {-25, 0.5, 0},
                              {16, 0.5, 4}}) {
            link.set(to.snr_db, to.crossover);
            BOOST_TEST(all_from(link.run(60, delay), 4, to.mode),
                       to.snr_db << " dB, crossover " << to.crossover << ", delay " << delay);
        }
    }
}

BOOST_AUTO_TEST_CASE(the_papers_policy_steps_down_from_the_top_and_up_again)
{
    loop link(12000, with_policy(DSC_PAPER_POLICY));
    link.set(-12, 0.1);
    BOOST_TEST(link.run(5) == (std::vector{3, 2, 1, 0, 0}));
    link.set(8.5, 0.1);
    BOOST_TEST(link.run(5) == (std::vector{1, 2, 3, 3, 3}));
}

BOOST_AUTO_TEST_CASE(the_papers_modes_leave_out_the_unpunctured_ones)
{
    dsc_selector_settings settings = dsc_selector_defaults();
    settings.unpunctured = false;
    loop link(2000, settings);
    link.set(20, 0.5);
    link.run(60);
    const uint64_t *sent = dsc_sender_counts_of(link.sender.get())->transmissions;
    BOOST_TEST(std::accumulate(sent + 5, sent + DSC_LINK_MODES, uint64_t{0}) == 0U);
    BOOST_TEST(link.delivered > 10U);
}

BOOST_AUTO_TEST_CASE(it_learns_that_a_table_is_too_hopeful)
{
    dsc_thresholds hopeful = *dsc_default_thresholds();
    for (auto &row : hopeful.snr_db[DSC_TABLE_AWGN])
        for (double &threshold : row)
            threshold -= 3;
    for (const bool learn : {false, true}) {
        dsc_selector_settings settings = with_policy(DSC_FIRST_TRY);
        settings.thresholds = &hopeful;
        settings.learn = learn;
        loop link(12000, settings);
        link.set(5, 0.1);
        BOOST_TEST(link.run(60).back() == (learn ? 2 : 3));
    }
}

BOOST_AUTO_TEST_CASE(attempts_that_fail_alone_decode_together)
{
    /* Two in one mode gain 3 dB. Modes 3 and 4 need 6.7 and 9.6 dB by themselves. */
    for (const auto &[second, snr_db] : {std::pair{4, 7.5}, {3, 3.2}}) {
        loop link(12000);
        link.set(snr_db, 0.1);
        link.run(1);
        BOOST_TEST(!link.report.crc_ok);
        dsc_sender_force_mode(link.sender.get(), second);
        link.run(1);
        BOOST_TEST(link.delivered == 1U);
    }
}

BOOST_AUTO_TEST_CASE(any_order_of_feedback_delivers_exactly)
{
    std::mt19937 random(6);
    for (const auto &[frame_bits, scheme] : {std::pair{64, DSC_DSTTCM_LINK},
                                             {333, DSC_DSTTCM_LINK},
                                             {2000, DSC_DSTTCM_LINK},
                                             {500, DSC_NESTED_DSTTCM_LINK},
                                             {64, DSC_INCREMENTAL_LINK},
                                             {777, DSC_INCREMENTAL_LINK}}) {
        loop link(frame_bits, dsc_selector_defaults(), scheme);
        std::vector<dsc_feedback> answers;
        for (int i = 0; i < 1500; i++) {
            if (i % 50 == 0)
                link.set(random() % 20, random() % 6 / 10.0);
            const bool arrives = random() % 10 > 0;
            const dsc_feedback answer = link.send(arrives);
            if (arrives)
                answers.push_back(answer);
            for (size_t heard = random() % 3; heard > 0 && answers.size() > 12; heard--)
                BOOST_TEST(dsc_sender_hear(link.sender.get(), &answers.end()[-1 - random() % 12]) ==
                           DSC_OK);
        }
        BOOST_TEST(link.delivered > 300U);
        BOOST_TEST(dsc_receiver_counts_of(link.receiver.get())->frames_lost == 0U);
        BOOST_TEST(dsc_sender_counts_of(link.sender.get())->stale_feedback > 0U);
    }
}

BOOST_AUTO_TEST_CASE(what_is_in_flight_shrinks_after_an_outage)
{
    loop link(1000);
    link.sender = make(dsc_sender_create, dsc_sender_destroy, DSC_DSTTCM_LINK, 1000, 2, 0);
    const auto send_until_it_waits = [&] {
        size_t sent = 0;
        for (; link.top_up() != DSC_SENDER_WAITING; sent++)
            link.send(false);
        return sent;
    };
    BOOST_TEST(send_until_it_waits() == 2U);
    for (int timeouts = 0; timeouts < 20; timeouts++) {
        dsc_sender_time_out(link.sender.get());
        send_until_it_waits();
    }
    dsc_sender_time_out(link.sender.get());
    link.run(3);
    BOOST_TEST(send_until_it_waits() == 2U);
}

BOOST_AUTO_TEST_CASE(impossible_feedback_and_headers_change_nothing)
{
    loop link(500);
    link.set(-30, 0.1);
    const dsc_feedback honest = link.send();
    std::vector<dsc_feedback> forged(5, honest);
    forged[0].sequence = 1;
    forged[1].next_frame = 2;
    forged[2].mode = 9;
    forged[3].requests[0] = DSC_PARTIAL_MODE;
    forged[4].requests[1] = DSC_FRAME_RECEIVED;
    for (const dsc_feedback &feedback : forged)
        BOOST_TEST(dsc_sender_hear(link.sender.get(), &feedback) == DSC_INVALID);

    std::vector<dsc_header> headers(5, link.header);
    headers[0].frame = DSC_MAX_WINDOW;
    headers[1].frame = headers[1].oldest = 1 << 20;
    headers[2].mode = -1;
    headers[3].bits = 501;
    headers[4].bits = 0;
    for (const dsc_header &header : headers)
        BOOST_TEST(dsc_receiver_announce(link.receiver.get(), &header) == DSC_INVALID);

    link.set(15, 0.1);
    link.run(10);
    BOOST_TEST(link.delivered > 5U);
}

BOOST_AUTO_TEST_CASE(the_shipped_table_is_what_calibration_measures)
{
    const dsc_thresholds &table = *dsc_default_thresholds();
    for (const dsc_link_mode mode : {2, 5}) {
        const auto code = make_dsttcm(dsc_link_mode_bits(mode), 12000, dsc_is_punctured(mode));
        double measured = 0;
        dsc_measure_threshold(code.get(), table.crossovers[6], {DSC_RAYLEIGH, 0, 0, 0, 0, 7}, 60,
                              &measured);
        BOOST_TEST(std::abs(measured - table.snr_db[DSC_TABLE_RAYLEIGH][mode - 1][6]) < 0.3);
    }
}

BOOST_AUTO_TEST_SUITE_END()
