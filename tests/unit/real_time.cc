// SPDX-License-Identifier: GPL-3.0-or-later
/* The air is kept busy: by trains of bursts over a long path, and by haste if decoding is slow. */
#include "link_pair.h"

#include <deque>
#include <utility>

extern "C" {
#include "harq/incremental/fade_history.h"
#include "mac/receiving_end.h"
}

namespace
{

constexpr double SYMBOL_RATE = 5e5;

file long_file(faulty_air &air, size_t size)
{
    file made("long", air, 0, size);
    made.offer.frame_bits = 12000;
    for (size_t bit = 0; bit < 8 * size; bit++)
        made.side[bit / 8] = (bit % 8 ? made.side[bit / 8] : made.content[bit / 8]) ^
                             (air.uniform() < 0.1) << bit % 8;
    return made;
}

/* A clean path to a receiver whose clock runs on while it decodes. */
class slow_receiver
{
public:
    slow_receiver(dsc_policy policy, double seconds_for_an_iteration)
        : d_air(1, {}), d_sent(long_file(d_air, 400000)), d_cost(seconds_for_an_iteration)
    {
        dsc_selector_settings selector = dsc_selector_defaults();
        selector.policy = policy;
        dsc_station_settings settings = d_air.settings(1000);
        party &sender = d_air.add(settings, d_sent.offer, d_sent.content);
        settings.adaptation.selector = &selector;
        party &receiver = d_air.add(settings, d_sent.side);
        dsc_as_receiving_end(receiver.end.get())->steering.observer = {this, spend_time};
        run(sender, receiver);
        BOOST_TEST(receiver.store.written == d_sent.content);
        symbols = receiver.end->report.payload_symbols;
    }

    double now = 0;
    uint64_t symbols = 0;

private:
    static void spend_time(void *context, const dsc_transmission *tried)
    {
        auto *self = static_cast<slow_receiver *>(context);
        self->now += self->d_cost * tried->report.iterations;
    }

    /* The sender answers at once, and its bursts wait for the receiver in order. */
    void run(party &sender, party &receiver)
    {
        dsc_end *end = receiver.end.get();
        std::deque<std::pair<double, owned_packet>> coming;
        std::normal_distribution<float> noise(0, std::sqrt(0.05F));
        double clear = 0;
        while (!receiver.has_ended() && now < 1000) {
            if (const auto said = receiver.say(now))
                sender.receive(now, *said);
            while (auto reply = sender.transmit(std::max(now, clear))) {
                for (dsc_complex &symbol : reply->symbols)
                    symbol = {symbol.re + noise(d_air.random), symbol.im + noise(d_air.random)};
                clear = std::max(now + 0.01, clear) + dsc_end_duration(end, &reply->header);
                coming.emplace_back(clear, *reply);
            }
            if (end->calls->work(end, now, false))
                continue;
            if (!coming.empty() && coming.front().first <= now) {
                receiver.receive(now, coming.front().second);
                coming.pop_front();
            } else {
                now += 0.001;
            }
        }
    }

    faulty_air d_air;
    const file d_sent;
    const double d_cost;
};

dsc_fade_history history_of(const std::function<double(int)> &capacity)
{
    dsc_fade_history history{};
    for (int burst = 0; burst < DSC_REMEMBERED_BURSTS; burst++)
        dsc_fade_history_add(&history, std::vector(DSC_MODULATIONS, capacity(burst)).data());
    return history;
}

} // namespace

BOOST_AUTO_TEST_SUITE(real_time)

BOOST_AUTO_TEST_CASE(trains_keep_a_long_path_busy)
{
    faulty_air air(0, {0, 0, 0, 0.1});
    const file sent = long_file(air, 1500000);
    air.add(air.settings(), sent.offer, sent.content);
    const party &receiver = air.add(air.settings(), sent.side);
    air.run_until([&] { return receiver.end->report.frames_done > 0; });
    const uint64_t while_connecting = air.collisions;
    const double began = air.now;
    const uint64_t symbols_before = air.symbols;
    air.run();
    BOOST_TEST(receiver.store.written == sent.content);
    BOOST_TEST(air.collisions == while_connecting);
    /* One burst of 0.15 s for each round trip of 0.2 s would give 43% at best. */
    const double busy = static_cast<double>(air.symbols - symbols_before) / SYMBOL_RATE;
    BOOST_TEST(busy / (air.now - began) > 0.5);
}

BOOST_AUTO_TEST_CASE(a_train_may_lose_delay_or_repeat_any_burst)
{
    for (uint64_t seed = 0; seed < runs() / 6; seed++) {
        faulty_air air(seed, {0.15, 0.05, 0.05, 0.03});
        const file sent = long_file(air, 200000);
        air.add(air.settings(), sent.offer, sent.content);
        const party &receiver = air.add(air.settings(), sent.side);
        dsc_packet_kind last = DSC_HELLO;
        bool has_train = false;
        air.meddle = [&](const owned_packet &packet) {
            has_train |=
                std::exchange(last, packet.header.kind) == DSC_ANSWER && last == DSC_ANSWER;
            return true;
        };
        air.run();
        BOOST_TEST(receiver.store.written == sent.content);
        BOOST_TEST(has_train);
        check_the_promise(air);
    }
}

BOOST_AUTO_TEST_CASE(goodput_is_airtime_while_the_decoder_keeps_up)
{
    BOOST_TEST(slow_receiver(DSC_GOODPUT, 1e-6).symbols ==
               slow_receiver(DSC_LEAST_AIRTIME, 1e-6).symbols);
}

BOOST_AUTO_TEST_CASE(goodput_spends_airtime_on_a_slow_decoder_and_airtime_does_not)
{
    const slow_receiver unhurried(DSC_LEAST_AIRTIME, 0);
    const slow_receiver sparing(DSC_LEAST_AIRTIME, 4e-4);
    const slow_receiver hurried(DSC_GOODPUT, 4e-4);
    BOOST_TEST(static_cast<double>(sparing.symbols) <
               1.01 * static_cast<double>(unhurried.symbols));
    BOOST_TEST(hurried.now < 0.5 * sparing.now);
    BOOST_TEST(static_cast<double>(hurried.symbols) < 1.25 * static_cast<double>(sparing.symbols));
}

BOOST_AUTO_TEST_CASE(fading_is_told_from_a_step_in_the_snr)
{
    std::mt19937 random(1);
    std::normal_distribution<double> capacity(3, 0.6);
    const dsc_fade_history fading = history_of([&](int) { return capacity(random); });
    BOOST_TEST((fading.is_erratic && fading.spread > 0.13 && fading.spread < 0.27));
    BOOST_TEST(dsc_ask_in_fading(&fading, 50000, 100) < 40000);
    BOOST_TEST(dsc_ask_in_fading(&fading, 100, 100) > 100);

    const dsc_fade_history step = history_of([](int burst) { return burst < 30 ? 2.0 : 5.0; });
    BOOST_TEST(!step.is_erratic);
    BOOST_TEST(dsc_ask_in_fading(&step, 50000, 100) == 50000);
}

BOOST_AUTO_TEST_SUITE_END()
