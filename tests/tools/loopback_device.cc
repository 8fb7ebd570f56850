/* A UHD device whose air is a folder with one file of samples for each frequency, so that the real
 * gr-uhd blocks run without a radio, in any number of processes.
 *
 * Its address is type=dsc_loopback,air=FOLDER. With overflow_at=N,overflow_size=M the receiver
 * loses M samples after the first N.
 *
 * As a real one does, it queues what it is sent, lets it go in real time, and drops the queue when
 * it is closed. It hears itself. */
#include <uhd/device.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/types/stream_cmd.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

#include <atomic>
#include <complex>
#include <condition_variable>
#include <deque>
#include <fstream>
#include <mutex>
#include <random>
#include <thread>

namespace
{

using sample = std::complex<float>;
using namespace std::chrono_literals;
using steady = std::chrono::steady_clock;

constexpr double TICK_RATE = 100e6;
constexpr size_t PACKET = 2000;
constexpr size_t QUEUED_PACKETS = 100;
constexpr float NOISE = 0.02F;
constexpr double CARRIER_OFFSET = 0.01; /* radians per sample */

steady::duration time_of(size_t samples, double rate)
{
    return std::chrono::nanoseconds(std::llround(1e9 * static_cast<double>(samples) / rate));
}

bool wait_for_no_message(double timeout)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(timeout));
    return false;
}

template <typename Streamer>
class one_channel : public Streamer
{
public:
    size_t get_num_channels() const override { return 1; }
    size_t get_max_num_samps() const override { return PACKET; }
};

class transmitter : public one_channel<uhd::tx_streamer>
{
public:
    transmitter(std::string air, double rate)
        : d_air(std::move(air)), d_rate(rate), d_radiator([this] { radiate(); })
    {
    }

    ~transmitter() override
    {
        {
            const std::lock_guard lock(d_mutex);
            d_is_closed = true;
        }
        d_changed.notify_all();
        d_radiator.join();
    }

    /* Only samples within a burst go on the air, and its last ones only with its end. */
    size_t send(const buffs_type &buffers, size_t count, const uhd::tx_metadata_t &metadata,
                double /*timeout*/) override
    {
        d_is_keyed = d_is_keyed || metadata.start_of_burst;
        for (size_t i = 0; d_is_keyed && i < count; i++) {
            d_packet.push_back(static_cast<const sample *>(buffers[0])[i]);
            if (d_packet.size() == PACKET)
                queue_packet();
        }
        if (metadata.end_of_burst && std::exchange(d_is_keyed, false))
            queue_packet();
        return count;
    }

    bool recv_async_msg(uhd::async_metadata_t & /*metadata*/, double timeout) override
    {
        return wait_for_no_message(timeout);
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
        d_busy_until = std::max(d_busy_until, steady::now()) + time_of(d_packet.size(), d_rate);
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
    const double d_rate;
    std::vector<sample> d_packet;
    bool d_is_keyed = false;

    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<packet> d_queue;
    steady::time_point d_busy_until;
    bool d_is_closed = false;
    std::thread d_radiator;
};

class receiver : public one_channel<uhd::rx_streamer>
{
public:
    receiver(std::string air, const uhd::device_addr_t &address)
        : d_air(std::move(air)), d_overflow_at(address.cast<size_t>("overflow_at", SIZE_MAX)),
          d_overflow_size(address.cast<size_t>("overflow_size", 0))
    {
    }

    void issue_stream_cmd(const uhd::stream_cmd_t &command) override
    {
        d_streaming = command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
    }

    size_t recv(const buffs_type &buffers, size_t room, uhd::rx_metadata_t &metadata,
                double /*timeout*/, bool /*one_packet*/) override
    {
        metadata.reset();
        if (!d_streaming) {
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        if (d_position == d_overflow_at) {
            d_position += d_overflow_size;
            d_overflow_at = SIZE_MAX;
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        auto *samples = static_cast<sample *>(buffers[0]);
        const size_t count = listen(samples, std::min({room, PACKET, d_overflow_at - d_position}));
        for (size_t i = 0; i < count; i++, d_phase += CARRIER_OFFSET)
            samples[i] = samples[i] * sample(std::polar(1.0, d_phase)) +
                         sample(d_noise(d_random), d_noise(d_random));
        return count;
    }

private:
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
    size_t d_overflow_at, d_overflow_size;
    size_t d_position = 0;
    std::atomic<bool> d_streaming = false;
    double d_phase = 0;
    std::mt19937 d_random{1};
    std::normal_distribution<float> d_noise{0, NOISE};
};

class loopback : public uhd::device
{
public:
    explicit loopback(uhd::device_addr_t address) : d_address(std::move(address))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("loopback");
        add<std::string>("name", "loopback");
        add("tick_rate", TICK_RATE);
        add<int>("sensors", 0);
        for (const std::string source : {"clock_source", "time_source"})
            add_choice(source, {"internal", "external"});
        for (const std::string time : {"now", "pps", "cmd"})
            add("time/" + time, uhd::time_spec_t(0.0));
        add_direction("rx", {"RX2", "TX/RX"});
        add_direction("tx", {"TX/RX"});
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t & /*arguments*/) override
    {
        return std::make_shared<receiver>(air("rx"), d_address);
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t & /*arguments*/) override
    {
        return std::make_shared<transmitter>(
            air("tx"), _tree->access<double>("/mboards/0/tx_dsps/0/rate/value").get());
    }

    bool recv_async_msg(uhd::async_metadata_t & /*metadata*/, double timeout) override
    {
        return wait_for_no_message(timeout);
    }

private:
    template <typename Value>
    uhd::property<Value> &add(const std::string &path, const Value &value)
    {
        return _tree->create<Value>("/mboards/0/" + path).set(value);
    }

    void add_choice(const std::string &path, const std::vector<std::string> &options)
    {
        add(path + "/value", options[0]);
        add(path + "/options", options);
    }

    void add_range(const std::string &path, double low, double high, double step = 0)
    {
        const uhd::meta_range_t range(low, high, step);
        add(path + "/range", range);
        _tree->create<double>("/mboards/0/" + path + "/value")
            .set_coercer([=](double value) { return range.clip(value, step > 0); })
            .set(0);
    }

    static std::string frontend(const std::string &side)
    {
        return "dboards/A/" + side + "_frontends/0/";
    }

    void add_direction(const std::string &side, const std::vector<std::string> &antennas)
    {
        add(side + "_subdev_spec", uhd::usrp::subdev_spec_t("A:0"));
        add(side + "_dsps/0/rate/range", uhd::meta_range_t(1e5, TICK_RATE));
        _tree->create<double>("/mboards/0/" + side + "_dsps/0/rate/value")
            .set_coercer(
                [](double rate) { return TICK_RATE / std::max(std::round(TICK_RATE / rate), 1.0); })
            .set(1e6);
        add_range(side + "_dsps/0/freq", -TICK_RATE / 2, TICK_RATE / 2);
        add(side + "_dsps/0/stream_cmd",
            uhd::stream_cmd_t(uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS));
        add<int>(side + "_codecs/A/gains", 0);
        add<std::string>(frontend(side) + "name", "loopback");
        add<int>(frontend(side) + "sensors", 0);
        add_range(frontend(side) + "freq", 50e6, 6e9);
        add_range(frontend(side) + "bandwidth", 1e5, TICK_RATE);
        add_range(frontend(side) + "gains/all", 0, 60, 1);
        add_choice(frontend(side) + "antenna", antennas);
    }

    std::string air(const std::string &side) const
    {
        const auto value = [&](const std::string &path) {
            return _tree->access<double>("/mboards/0/" + path + "freq/value").get();
        };
        const double shift = value(side + "_dsps/0/");
        const double frequency = value(frontend(side)) + (side == "tx" ? shift : -shift);
        return d_address["air"] + "/" + std::to_string(std::llround(frequency));
    }

    uhd::device_addr_t d_address;
};

uhd::device_addrs_t find(const uhd::device_addr_t &hint)
{
    return hint.get("type", "") == "dsc_loopback" ? uhd::device_addrs_t{hint}
                                                  : uhd::device_addrs_t{};
}

} // namespace

UHD_STATIC_BLOCK(register_loopback)
{
    uhd::device::register_device(
        find, [](const uhd::device_addr_t &address) { return std::make_shared<loopback>(address); },
        uhd::device::USRP);
}
