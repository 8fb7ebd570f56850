// SPDX-License-Identifier: GPL-3.0-or-later
/* A UHD device on the air of folder_air.h, so that the real gr-uhd blocks run without a radio.
 *
 * Its address is type=dsc_loopback and the arguments of that air. With unlocked=1 it finds no
 * external clock. With turn_on=S its transmitter takes so long to come on, and holds back a tail.
 * type=dsc_no_firmware is not found, in the way of a new B200. */
#include "folder_air.h"

#include <uhd/device.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/rfnoc/actions.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/types/stream_cmd.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/log.hpp>
#include <uhd/utils/static.hpp>

#include <atomic>

namespace
{

using folder_air::sample;

constexpr double TICK_RATE = 100e6;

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
    size_t get_max_num_samps() const override { return folder_air::PACKET; }

    /* No `override`: UHD 4.8 requires one of these of each streamer, and 4.3 has neither. */
    void post_input_action(const uhd::rfnoc::action_info::sptr & /*action*/, size_t /*port*/) {}
    void post_output_action(const uhd::rfnoc::action_info::sptr & /*action*/, size_t /*port*/) {}
};

class transmitter : public one_channel<uhd::tx_streamer>
{
public:
    transmitter(const folder_air::arguments &given, double frequency, double rate,
                std::function<double()> gain)
        : d_air(given, frequency, rate, std::move(gain)),
          d_turn_on(static_cast<size_t>(folder_air::number(given, "turn_on", 0) * rate)),
          d_held_back(d_turn_on > 0 ? 19 : 0)
    {
    }

    /* Only samples within a burst go on the air, and not its first or its last few. */
    size_t send(const buffs_type &buffers, size_t count, const uhd::tx_metadata_t &metadata,
                double /*timeout*/) override
    {
        if (metadata.start_of_burst && !std::exchange(d_is_keyed, true)) {
            d_filters.clear();
            d_position = 0;
        }
        const auto *samples = static_cast<const sample *>(buffers[0]);
        for (size_t i = 0; d_is_keyed && i < count; i++)
            d_filters.push_back(d_position++ < d_turn_on ? sample() : samples[i]);
        const size_t leaving = d_filters.size() - std::min(d_filters.size(), d_held_back);
        if (d_is_keyed)
            d_air.send(d_filters.data(), leaving, metadata.end_of_burst);
        d_filters.erase(d_filters.begin(), d_filters.begin() + static_cast<long>(leaving));
        d_is_keyed = d_is_keyed && !metadata.end_of_burst;
        return count;
    }

    bool recv_async_msg(uhd::async_metadata_t & /*metadata*/, double timeout) override
    {
        return wait_for_no_message(timeout);
    }

private:
    folder_air::transmitter d_air;
    const size_t d_turn_on, d_held_back;
    std::vector<sample> d_filters;
    size_t d_position = 0;
    bool d_is_keyed = false;
};

class receiver : public one_channel<uhd::rx_streamer>
{
public:
    receiver(const folder_air::arguments &given, double frequency, double rate)
        : d_air(given, frequency), d_rate(rate)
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
        metadata.has_time_spec = true;
        metadata.time_spec =
            uhd::time_spec_t::from_ticks(static_cast<long long>(d_air.time()), d_rate);
        const size_t count = d_air.receive(static_cast<sample *>(buffers[0]), room);
        if (count == 0)
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
        return count;
    }

private:
    folder_air::receiver d_air;
    const double d_rate;
    std::atomic<bool> d_streaming = false;
};

class loopback : public uhd::device
{
public:
    explicit loopback(const uhd::device_addr_t &address) : d_given(address)
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("loopback");
        add<std::string>("name", "loopback");
        add("tick_rate", TICK_RATE);
        _tree->create<uhd::sensor_value_t>("/mboards/0/sensors/ref_locked").set_publisher([this] {
            const bool is_locked =
                !d_given.count("unlocked") ||
                _tree->access<std::string>("/mboards/0/clock_source/value").get() == "internal";
            return uhd::sensor_value_t("Ref", is_locked, "locked", "unlocked");
        });
        for (const std::string source : {"clock_source", "time_source"})
            add_choice(source, {"internal", "external"});
        for (const std::string time : {"now", "pps", "cmd"})
            add("time/" + time, uhd::time_spec_t(0.0));
        add_direction("rx", {"RX2", "TX/RX"});
        add_direction("tx", {"TX/RX"});
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t & /*arguments*/) override
    {
        return std::make_shared<receiver>(d_given, frequency("rx"), value("rx_dsps/0/rate"));
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t & /*arguments*/) override
    {
        return std::make_shared<transmitter>(
            d_given, frequency("tx"), value("tx_dsps/0/rate"),
            [this] { return value(frontend("tx") + "gains/all"); });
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

    double value(const std::string &path) const
    {
        return _tree->access<double>("/mboards/0/" + path + "/value").get();
    }

    double frequency(const std::string &side) const
    {
        const double shift = value(side + "_dsps/0/freq");
        return value(frontend(side) + "freq") + (side == "tx" ? shift : -shift);
    }

    const folder_air::arguments d_given;
};

uhd::device_addrs_t find(const uhd::device_addr_t &hint)
{
    if (hint.get("type", "") == "dsc_no_firmware")
        UHD_LOG_WARNING("B200", "Could not find path for image: usrp_b200_fw.hex");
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
