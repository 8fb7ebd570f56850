// SPDX-License-Identifier: GPL-3.0-or-later
/* Calls every setter and getter while a flowgraph runs, for ThreadSanitizer to watch. */
#include <gnuradio/dsc/adaptive_receiver.h>
#include <gnuradio/dsc/adaptive_transmitter.h>
#include <gnuradio/dsc/air_emulator.h>
#include <gnuradio/dsc/burst_receiver.h>
#include <gnuradio/dsc/burst_transmitter.h>
#include <gnuradio/dsc/correlated_source.h>
#include <gnuradio/dsc/dsttcm_code.h>
#include <gnuradio/dsc/error_meter.h>
#include <gnuradio/dsc/fading_channel.h>
#include <gnuradio/dsc/feedback_transmitter.h>
#include <gnuradio/dsc/joint_decoder.h>
#include <gnuradio/dsc/mode_selector.h>
#include <gnuradio/dsc/station_block.h>
#include <gnuradio/dsc/transmitter.h>
#include <gnuradio/top_block.h>

#include <iostream>
#include <thread>

using namespace gr::dsc;

namespace
{

constexpr long FRAME_BITS = 600;
constexpr uint64_t FRAMES = 150;

/* Two threads take turns with `meddle`, until it says that enough has flowed. Then all over again.
 */
void run_twice(gr::top_block &graph, const std::function<bool(int)> &meddle)
{
    const auto keep_meddling = [&] {
        for (int turn = 0; !meddle(turn % 4); turn++)
            std::this_thread::sleep_for(std::chrono::microseconds(200));
    };
    for (int run = 0; run < 2; run++) {
        graph.start();
        std::thread other(keep_meddling);
        keep_meddling();
        other.join();
        graph.stop();
        graph.wait();
    }
}

void fixed_link()
{
    const auto code = dsttcm_code(1, FRAME_BITS, false, {});
    const auto source = correlated_source::make(0.1, 0, 0, 1, 0, 0.5, 0.5);
    const auto sender = transmitter::make(code);
    const auto channel = fading_channel::make("awgn", 10, 4, 1e-3, 0, 0);
    const auto decoder = joint_decoder::make(code, {}, {}, {}, true, false, true, 3);
    const auto selector = mode_selector::make(FRAME_BITS, {});
    const auto meter = error_meter::make(1000);
    const auto graph = gr::make_top_block("fixed");
    graph->connect(source, 0, sender, 0);
    graph->connect(sender, 0, channel, 0);
    graph->connect(channel, 0, decoder, 0);
    graph->connect(source, 1, decoder, 1);
    graph->connect(channel, 1, decoder, 2);
    graph->connect(decoder, 0, meter, 0);
    graph->connect(source, 0, meter, 1);
    graph->msg_connect(decoder, "report", selector, "report");

    run_twice(*graph, [&](int turn) {
        source->set_crossover(0.02 * turn);
        source->set_rho_time(0.1 * turn);
        channel->set_channel(std::array{"awgn", "doppler", "rician", "block-rayleigh"}[turn]);
        channel->set_snr_db(10 + turn);
        channel->set_k_factor(turn);
        channel->set_doppler(1e-3 * turn);
        decoder->set_crossover(0.02 * turn);
        decoder->set_noise_power(0.1 * turn);
        decoder->set_iterations(1 + turn);
        selector->set_margin_db(turn);
        selector->thresholds();
        selector->counters();
        if (meter->bits() < FRAMES * FRAME_BITS || meter->ber() > 1)
            return false;
        meter->reset();
        return true;
    });
}

void adaptive_link()
{
    const auto source = correlated_source::make(0.1, 0, 0, 1, 0, 0.5, 0.5);
    const auto sender = adaptive_transmitter::make(FRAME_BITS, 2, 0.05, 0.01, 0, "dsttcm");
    const auto bursts = burst_transmitter::make(2, 0.8, {}, 0);
    const auto hearing = burst_receiver::make(2, true);
    const auto receiver = adaptive_receiver::make(FRAME_BITS, {}, false, "dsttcm", {});
    const auto answers = feedback_transmitter::make(2, 0.8);
    const auto hearing_answers = burst_receiver::make(2, true);
    const auto meter = error_meter::make(1000);
    const auto graph = gr::make_top_block("adaptive");
    graph->connect(source, 0, sender, 0);
    graph->connect(sender, 0, bursts, 0);
    graph->connect(bursts, 0, hearing, 0);
    graph->connect(hearing, 0, receiver, 0);
    graph->connect(source, 1, receiver, 1);
    graph->connect(hearing, 1, receiver, 2);
    graph->connect(receiver, 0, meter, 0);
    graph->connect(source, 0, meter, 1);
    graph->connect(answers, 0, hearing_answers, 0);
    graph->msg_connect(receiver, "feedback", answers, "feedback");
    graph->msg_connect(hearing_answers, "feedback", sender, "feedback");

    run_twice(*graph, [&](int turn) {
        receiver->set_margin_db(turn);
        receiver->thresholds();
        sender->counters();
        bursts->counters();
        hearing->counters();
        answers->counters();
        return receiver->counters().at("frames_delivered") >= FRAMES;
    });
}

station_block::sptr station_of_zeros(bool is_sender)
{
    dsc_station_settings settings = dsc_station_defaults();
    settings.key = DSC_NO_KEY;
    dsc_offer offer{};
    offer.size = 2000;
    const dsc_reader zeros{nullptr, [](void *, uint64_t, size_t count, void *bytes) {
                               std::fill_n(static_cast<char *>(bytes), count, 0);
                               return count;
                           }};
    const dsc_store nowhere{nullptr, [](void *, const dsc_offer *, dsc_sides *) { return true; },
                            [](void *, const void *, size_t) { return true; },
                            [](void *) { return true; }, nullptr};
    dsc_station *made = nullptr;
    if (is_sender ? dsc_station_create_sender(&settings, &offer, zeros, &made)
                  : dsc_station_create_receiver(&settings, nowhere, &made))
        throw std::runtime_error(dsc_error_message());
    return station_block::make({made, dsc_station_destroy});
}

void two_way_link()
{
    const auto air = air_emulator::make();
    const std::array ends{station_of_zeros(true), station_of_zeros(false)};
    const auto graph = gr::make_top_block("two_way");
    for (int radio = 0; radio < 2; radio++) {
        graph->connect(air, radio, ends.at(radio), 0);
        graph->connect(ends.at(radio), 0, air, radio);
    }
    run_twice(*graph, [&](int turn) {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
        air->set_snr_db(15 + turn);
        return ends[0]->progress().has_ended() && ends[1]->progress().has_ended();
    });
}

} // namespace

int main()
try {
    fixed_link();
    adaptive_link();
    two_way_link();
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
