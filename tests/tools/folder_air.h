// SPDX-License-Identifier: GPL-3.0-or-later
/* The air of the simulated radios: a folder with one file of samples for each frequency, which any
 * number of processes may share. A radio hears itself.
 *
 * The device's arguments are air=FOLDER, and optionally:
 *   overflow_at=N, overflow_size=M   the receiver loses M samples after the first N
 *   overflow_every=N                 and again after each N
 *   carrier=R                        its offset in radians for each sample, in place of 0.01
 *   loss=DB                          the transmit gain at which a signal arrives as it was sent.
 *                                    Without it, the gain has no effect */
#ifndef DSC_TESTS_FOLDER_AIR_H
#define DSC_TESTS_FOLDER_AIR_H

#include <algorithm>
#include <complex>
#include <condition_variable>
#include <deque>
#include <fstream>
#include <functional>
#include <map>
#include <mutex>
#include <random>
#include <thread>
#include <utility>

namespace folder_air
{

using sample = std::complex<float>;
using arguments = std::map<std::string, std::string>;
using steady = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr size_t PACKET = 2000;
constexpr size_t QUEUED_PACKETS = 100;
constexpr float NOISE = 0.02F;

inline double number(const arguments &given, const std::string &key, double usual)
{
    return given.count(key) ? std::stod(given.at(key)) : usual;
}

inline std::string file_of(const arguments &given, double frequency)
{
    return given.at("air") + "/" + std::to_string(std::llround(frequency));
}

/* As a real one does, it queues what it is sent, lets it go in real time, holds back a packet that
 * is not full until the burst ends, and drops the queue when it is closed. */
class transmitter
{
public:
    transmitter(const arguments &given, double frequency, double rate, std::function<double()> gain)
        : d_air(file_of(given, frequency)), d_rate(rate), d_loss(number(given, "loss", NAN)),
          d_gain(std::move(gain)), d_radiator([this] { radiate(); })
    {
    }

    ~transmitter()
    {
        {
            const std::lock_guard lock(d_mutex);
            d_is_closed = true;
        }
        d_changed.notify_all();
        d_radiator.join();
    }

    void send(const sample *samples, size_t count, bool ends_burst)
    {
        const auto scale =
            static_cast<float>(std::isnan(d_loss) ? 1 : std::pow(10, (d_gain() - d_loss) / 20));
        for (size_t i = 0; i < count; i++) {
            d_packet.push_back(scale * samples[i]);
            if (d_packet.size() == PACKET)
                queue_packet();
        }
        if (ends_burst)
            queue_packet();
    }

private:
    struct packet {
        std::vector<sample> samples;
        steady::time_point sent_by;
    };

    void queue_packet()
    {
        std::unique_lock lock(d_mutex);
        d_changed.wait(lock, [this] { return d_queue.size() < QUEUED_PACKETS; });
        const double seconds = static_cast<double>(d_packet.size()) / d_rate;
        d_busy_until = std::max(d_busy_until, steady::now()) +
                       std::chrono::nanoseconds(std::llround(1e9 * seconds));
        d_queue.push_back({std::exchange(d_packet, {}), d_busy_until});
        d_changed.notify_all();
    }

    void radiate()
    {
        std::unique_lock lock(d_mutex);
        for (;;) {
            d_changed.wait(lock, [this] { return d_is_closed || !d_queue.empty(); });
            if (d_is_closed ||
                d_changed.wait_until(lock, d_queue.front().sent_by, [this] { return d_is_closed; }))
                return;
            const std::vector<sample> &samples = d_queue.front().samples;
            std::ofstream(d_air, std::ios::binary | std::ios::app)
                .write(reinterpret_cast<const char *>(samples.data()),
                       static_cast<std::streamsize>(samples.size() * sizeof(sample)));
            d_queue.pop_front();
            d_changed.notify_all();
        }
    }

    const std::string d_air;
    const double d_rate, d_loss;
    const std::function<double()> d_gain;
    std::vector<sample> d_packet;

    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<packet> d_queue;
    steady::time_point d_busy_until;
    bool d_is_closed = false;
    std::thread d_radiator;
};

/* It adds noise and a carrier offset, and clips at 1. */
class receiver
{
public:
    receiver(const arguments &given, double frequency)
        : d_air(file_of(given, frequency)),
          d_overflow_at(static_cast<size_t>(number(given, "overflow_at", 1e18))),
          d_overflow_size(static_cast<size_t>(number(given, "overflow_size", 0))),
          d_overflow_every(static_cast<size_t>(number(given, "overflow_every", 1e18))),
          d_carrier(number(given, "carrier", 0.01))
    {
    }

    /* In samples, lost ones included. */
    size_t time() const { return d_time; }

    /* Returns 0 for an overflow. */
    size_t receive(sample *samples, size_t room)
    {
        if (d_position == d_overflow_at) {
            d_position += d_overflow_size;
            d_time += d_overflow_size;
            d_overflow_at = d_position + d_overflow_every;
            return 0;
        }
        const size_t count = listen(samples, std::min({room, PACKET, d_overflow_at - d_position}));
        for (size_t i = 0; i < count; i++, d_phase += d_carrier) {
            const sample turned = samples[i] * sample(std::polar(1.0, d_phase));
            samples[i] = {converted(turned.real()), converted(turned.imag())};
        }
        d_time += count;
        return count;
    }

private:
    float converted(float part) { return std::clamp(part + d_noise(d_random), -1.0F, 1.0F); }

    size_t read(sample *samples, size_t room)
    {
        std::ifstream air(d_air, std::ios::binary);
        air.seekg(static_cast<std::streamoff>(d_position * sizeof(sample)));
        air.read(reinterpret_cast<char *>(samples),
                 static_cast<std::streamsize>(room * sizeof(sample)));
        const size_t count = air.gcount() / sizeof(sample);
        d_position += count;
        return count;
    }

    /* Silence, at a gentle pace, once nothing has been on the air for longer than a busy host
     * might hold a packet back. */
    size_t listen(sample *samples, size_t room)
    {
        for (int tries = 0; tries < 10 || steady::now() < d_heard_at + 300ms; tries++) {
            if (const size_t count = read(samples, room)) {
                d_heard_at = steady::now();
                return count;
            }
            std::this_thread::sleep_for(1ms);
        }
        std::fill_n(samples, room, sample());
        return room;
    }

    steady::time_point d_heard_at;
    std::string d_air;
    size_t d_overflow_at, d_overflow_size, d_overflow_every;
    size_t d_position = 0, d_time = 0;
    double d_carrier, d_phase = 0;
    std::mt19937 d_random{1};
    std::normal_distribution<float> d_noise{0, NOISE};
};

} // namespace folder_air

#endif
