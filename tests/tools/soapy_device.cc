// SPDX-License-Identifier: GPL-3.0-or-later
/* A SoapySDR device on the air of folder_air.h, so that the real gr-soapy blocks run without a
 * radio. Its arguments are driver=dsc_loopback and those of that air. With deaf=1 it cannot
 * receive, and with mute=1 it cannot transmit. */
#include "folder_air.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>

#include <atomic>
#include <optional>

namespace
{

using folder_air::sample;

class loopback : public SoapySDR::Device
{
public:
    explicit loopback(SoapySDR::Kwargs given) : d_given(std::move(given)) {}

    size_t getNumChannels(int direction) const override
    {
        return d_given.count(direction == SOAPY_SDR_TX ? "mute" : "deaf") ? 0 : 1;
    }

    std::vector<std::string> listAntennas(int direction, size_t /*channel*/) const override
    {
        return {direction == SOAPY_SDR_TX ? "TX" : "RX"};
    }

    SoapySDR::RangeList getSampleRateRange(int /*direction*/, size_t /*channel*/) const override
    {
        return {{2e5, 2e7}};
    }

    SoapySDR::Range getGainRange(int /*direction*/, size_t /*channel*/) const override
    {
        return {-10, 50};
    }

    void setSampleRate(int direction, size_t /*channel*/, double rate) override
    {
        d_sides.at(direction).rate = rate;
    }

    double getSampleRate(int direction, size_t /*channel*/) const override
    {
        return d_sides.at(direction).rate;
    }

    void setFrequency(int direction, size_t /*channel*/, double frequency,
                      const SoapySDR::Kwargs & /*arguments*/) override
    {
        d_sides.at(direction).frequency = frequency;
    }

    double getFrequency(int direction, size_t /*channel*/) const override
    {
        return d_sides.at(direction).frequency;
    }

    void setGain(int direction, size_t /*channel*/, double gain) override
    {
        d_sides.at(direction).gain = gain;
    }

    double getGain(int direction, size_t /*channel*/) const override
    {
        return d_sides.at(direction).gain;
    }

    SoapySDR::Stream *setupStream(int direction, const std::string & /*format*/,
                                  const std::vector<size_t> & /*channels*/,
                                  const SoapySDR::Kwargs & /*arguments*/) override
    {
        side &own = d_sides.at(direction);
        if (direction == SOAPY_SDR_TX)
            d_transmitter.emplace(d_given, own.frequency, own.rate, [&own] { return +own.gain; });
        else if (!d_receiver)
            d_receiver.emplace(d_given, own.frequency);
        return reinterpret_cast<SoapySDR::Stream *>(&own);
    }

    void closeStream(SoapySDR::Stream *stream) override
    {
        if (reinterpret_cast<side *>(stream) == &d_sides[SOAPY_SDR_TX])
            d_transmitter.reset();
    }

    int readStream(SoapySDR::Stream * /*stream*/, void *const *buffers, size_t room,
                   int & /*flags*/, long long & /*time*/, long /*timeout*/) override
    {
        const size_t count =
            d_receiver ? d_receiver->receive(static_cast<sample *>(buffers[0]), room) : 0;
        return count > 0 ? static_cast<int>(count) : SOAPY_SDR_OVERFLOW;
    }

    int writeStream(SoapySDR::Stream * /*stream*/, const void *const *buffers, size_t count,
                    int &flags, long long /*time*/, long /*timeout*/) override
    {
        if (d_transmitter)
            d_transmitter->send(static_cast<const sample *>(buffers[0]), count,
                                (flags & SOAPY_SDR_END_BURST) != 0);
        return static_cast<int>(count);
    }

private:
    struct side {
        double rate = 1e6, frequency = 0;
        std::atomic<double> gain = 0;
    };

    const SoapySDR::Kwargs d_given;
    std::array<side, 2> d_sides;
    std::optional<folder_air::transmitter> d_transmitter;
    std::optional<folder_air::receiver> d_receiver;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs &given)
{
    return given.count("air") ? SoapySDR::KwargsList{given} : SoapySDR::KwargsList{};
}

SoapySDR::Device *make(const SoapySDR::Kwargs &given)
{
    return new loopback(given);
}

const SoapySDR::Registry registry("dsc_loopback", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
