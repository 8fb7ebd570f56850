// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of blocks that output bursts for a USRP Sink or a Soapy Sink. */
#ifndef DSC_BLOCKS_BURSTING_BLOCK_H
#define DSC_BLOCKS_BURSTING_BLOCK_H

#include "blocks/base/core_calls.h"
#include "blocks/base/framed_block.h"
#include "phy/format1/end_marker.h"

#include <array>
#include <atomic>
#include <mutex>

namespace gr::dsc
{

class bursting_block : public framed_block
{
protected:
    bursting_block(double sps, double amplitude)
        : d_transmitter(
              create(dsc_burst_transmitter_create, dsc_burst_transmitter_destroy, sps, amplitude))
    {
    }

    /* The burst must have passed dsc_burst_check(). */
    void send_burst(const dsc_burst &burst, const void *payload)
    {
        const dsc_complex *samples = nullptr;
        size_t count = 0;
        dsc_burst_transmit(d_transmitter.get(), &burst, static_cast<const dsc_complex *>(payload),
                           &samples, &count);
        send_padded(samples, count);
        d_bursts++;
    }

    void send_end_marker(dsc_end_marker marker)
    {
        const dsc_complex *samples = nullptr;
        const size_t count = dsc_burst_transmit_end_marker(d_transmitter.get(), marker, &samples);
        send_padded(samples, count);
    }

    void tag_lengths(const std::string &key)
    {
        const std::lock_guard lock(d_key_mutex);
        d_length_key = key;
    }

    /* A Soapy Sink starts with an uninitialised count of samples, and may then drop all that it
     * is first given. Returns whether it has sent a burst of silence for that. */
    bool prime_sink()
    {
        static constexpr std::array<dsc_complex, 16> silence{};
        if (const std::lock_guard lock(d_key_mutex); d_length_key.empty() || nitems_written(0) > 0)
            return false;
        send_samples(silence.data(), silence.size());
        return true;
    }

    /* Some Soapy drivers ignore the end of a burst, and send only whole buffers, of which they hold
     * several. Silence pushes the last burst through them. */
    void flush_radio()
    {
        if (const std::lock_guard lock(d_key_mutex); d_length_key.empty() || d_sample_rate == 0)
            return;
        d_padded.assign(FLUSHED_SAMPLES, {});
        send_samples(d_padded.data(), d_padded.size());
    }

    void pad_for(double sample_rate)
    {
        if (sample_rate != 0 && !(sample_rate >= 1 && sample_rate <= 1e12))
            throw std::invalid_argument("sample_rate must be 0, or from 1 to 1e12");
        d_sample_rate = sample_rate;
    }

    double lead_in_seconds() const
    {
        const double rate = d_sample_rate;
        return rate > 0 ? static_cast<double>(lead_in_at(rate)) / rate : 0;
    }

    std::atomic<uint64_t> d_bursts = 0;
    clock::time_point d_on_air_until; /* if the radio sends each burst as soon as it can */

private:
    /* A HackRF's buffer, and the five before it. */
    static constexpr size_t FLUSHED_SAMPLES = 6 << 17;

    static size_t lead_in_at(double rate)
    {
        return static_cast<size_t>(std::ceil(DSC_LEAD_IN_SECONDS * std::min(rate, 1e9)));
    }

    void send_padded(const dsc_complex *samples, size_t count)
    {
        if (d_sample_rate == 0) {
            send_samples(samples, count);
            return;
        }
        d_padded.assign(lead_in_at(d_sample_rate), {});
        d_padded.insert(d_padded.end(), samples, samples + count);
        d_padded.resize(d_padded.size() + DSC_TAIL_SAMPLES);
        send_samples(d_padded.data(), d_padded.size());
    }

    void send_samples(const dsc_complex *samples, size_t count)
    {
        add_item_tag(0, nitems_written(0), pmt::intern("tx_sob"), pmt::PMT_T);
        add_item_tag(0, nitems_written(0) + count - 1, pmt::intern("tx_eob"), pmt::PMT_T);
        if (const std::lock_guard lock(d_key_mutex); !d_length_key.empty())
            add_item_tag(0, nitems_written(0), pmt::intern(d_length_key),
                         pmt::from_long(static_cast<long>(count)));
        send(samples, count);
        if (const double rate = d_sample_rate; rate > 0)
            d_on_air_until =
                std::max(d_on_air_until, clock::now()) +
                std::chrono::nanoseconds(std::llround(1e9 * static_cast<double>(count) / rate));
    }

    std::atomic<double> d_sample_rate = 0; /* of the radio, or 0 if it is not known */
    owned<dsc_burst_transmitter> d_transmitter;
    std::vector<dsc_complex> d_padded;
    std::mutex d_key_mutex;
    std::string d_length_key;
};

} // namespace gr::dsc

#endif
