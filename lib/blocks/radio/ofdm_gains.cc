// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/ofdm_gains.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace gr::dsc
{
namespace
{

constexpr int LONGEST_FFT = 1 << 20;

/* Where the serializer takes each symbol from, until its pattern repeats. DC is in the middle. */
std::vector<size_t> serialized_bins(int fft_len, const std::vector<std::vector<int>> &carriers,
                                    int symbols_skipped)
{
    if (fft_len < 1 || fft_len > LONGEST_FFT)
        throw std::invalid_argument("fft_len must be from 1 to " + std::to_string(LONGEST_FFT));
    if (symbols_skipped < 0)
        throw std::invalid_argument("symbols_skipped must not be negative");
    std::vector<size_t> bins;
    for (size_t set = 0; set < carriers.size(); set++) {
        for (const int carrier : carriers[(set + symbols_skipped) % carriers.size()]) {
            if (carrier < -fft_len / 2 || carrier >= fft_len)
                throw std::invalid_argument("occupied_carriers has " + std::to_string(carrier) +
                                            ", which is outside fft_len");
            bins.push_back((carrier + fft_len / 2) % fft_len);
        }
    }
    if (bins.empty())
        throw std::invalid_argument("occupied_carriers is empty");
    return bins;
}

class ofdm_gains_impl : public ofdm_gains
{
public:
    ofdm_gains_impl(size_t fft_len, std::vector<size_t> bins)
        : gr::sync_block("dsc_ofdm_gains", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(2, 2, sizeof(gr_complex))),
          d_bins(std::move(bins)), d_taps(fft_len, 1)
    {
    }

    int work(int count, gr_vector_const_void_star &inputs, gr_vector_void_star &outputs) override
    {
        const auto *equalised = static_cast<const gr_complex *>(inputs[0]);
        auto *symbols = static_cast<gr_complex *>(outputs[0]);
        auto *gains = static_cast<gr_complex *>(outputs[1]);
        get_tags_in_window(d_tags, 0, 0, count, d_taps_key);
        auto tag = d_tags.begin();
        const uint64_t first = nitems_read(0);
        for (int i = 0; i < count; i++) {
            for (; tag != d_tags.end() && tag->offset <= first + i; ++tag)
                begin_packet(tag->value);
            gains[i] = d_taps[d_bins[d_next]];
            symbols[i] = equalised[i] * gains[i];
            d_next = d_next + 1 < d_bins.size() ? d_next + 1 : 0;
        }
        if (!d_has_taps && !std::exchange(d_has_warned, true))
            d_logger->warn("no channel taps have come, so the gains are 1: set the frame "
                           "equalizer's propagate_channel_state");
        return count;
    }

private:
    void begin_packet(const pmt::pmt_t &taps)
    {
        d_next = 0;
        d_has_taps = pmt::is_c32vector(taps) && pmt::length(taps) == d_taps.size();
        if (d_has_taps) {
            d_taps = pmt::c32vector_elements(taps);
            return;
        }
        std::fill(d_taps.begin(), d_taps.end(), 1);
        if (!std::exchange(d_has_warned, true))
            d_logger->error("the channel taps are not {} complex numbers, so the gains are 1",
                            d_taps.size());
    }

    const pmt::pmt_t d_taps_key = pmt::intern("ofdm_sync_chan_taps");
    const std::vector<size_t> d_bins;
    std::vector<gr_complex> d_taps;
    std::vector<tag_t> d_tags;
    size_t d_next = 0;
    bool d_has_taps = false;
    bool d_has_warned = false;
};

} // namespace

ofdm_gains::sptr ofdm_gains::make(int fft_len,
                                  const std::vector<std::vector<int>> &occupied_carriers,
                                  int symbols_skipped)
{
    return gnuradio::make_block_sptr<ofdm_gains_impl>(
        fft_len, serialized_bins(fft_len, occupied_carriers, symbols_skipped));
}

} // namespace gr::dsc
