// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/burst_transmitter.h>

#include "blocks/link/link_messages.h"
#include "blocks/radio/bursting_block.h"
#include "broadcast/time_slots.h"

namespace gr::dsc
{
namespace
{

/* From a sample's leaving this block to its leaving a radio that was idle. */
constexpr std::chrono::milliseconds RADIO_LATENCY(250);

class burst_transmitter_impl : public burst_transmitter, public bursting_block
{
public:
    burst_transmitter_impl(double sps, double amplitude, std::optional<double> start_time,
                           double period)
        : gr::block("dsc_burst_transmitter", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          bursting_block(sps, amplitude), d_start_time(start_time), d_period(period)
    {
        d_payload.reserve(DSC_MAX_PAYLOAD);
    }

    counter_map counters() const override
    {
        return {{"bursts", d_bursts},
                {"skipped_symbols", d_skipped_symbols},
                {"malformed", d_malformed.total()}};
    }

    void set_sample_rate(double sample_rate) override { pad_for(sample_rate); }

    void set_digest(uint64_t digest) override
    {
        d_digest = digest;
        d_has_digest = true;
    }

    void set_length_tag(const std::string &key) override { tag_lengths(key); }

    void set_station(int station) override
    {
        check(dsc_check_station(station));
        d_station = station;
    }

private:
    void begin_run() override
    {
        d_burst.reset();
        d_highest = {};
        d_ended = d_flushed = d_sealed = d_gave_up = false;
        d_bursts = d_timed = 0;
    }

    bool is_full() const { return d_burst && d_payload.size() == d_burst->payload_symbols; }

    void read_tag(const dictionary &tag)
    {
        if (d_burst) {
            d_payload.resize(d_burst->payload_symbols);
            return;
        }
        d_gave_up = tells_of_giving_up(tag);
        if (d_gave_up)
            return;
        d_malformed.attempt("a frame", *d_logger, [&] {
            const dsc_burst burst{
                read_kind(tag), false, tag.count("symbols").value_or(0), read_header(tag), {}};
            check(dsc_burst_check(&burst));
            d_burst = burst;
            dsc_mark_station(&d_burst->header, d_station);
            d_kind = burst.kind;
            d_payload.clear();
        });
    }

    void take_input(const std::vector<arrivals> &inputs) override
    {
        size_t count = read_up_to_next_tag(is_full() ? 0 : inputs[0].count,
                                           [this](const dictionary &tag) { read_tag(tag); });
        if (d_burst) {
            const auto *symbols = static_cast<const dsc_complex *>(inputs[0].items);
            count = std::min(count, d_burst->payload_symbols - d_payload.size());
            d_payload.insert(d_payload.end(), symbols, symbols + count);
        } else if (count > 0 && !d_gave_up && d_skipped_symbols.fetch_add(count) == 0) {
            d_logger->warn("symbols without a dsc_frame tag are not sent");
        }
        consume(0, static_cast<int>(count));
    }

    bool can_take_input() override { return !is_full() && waiting(0) > 0; }

    int needs() override
    {
        if (!is_full() && !exhausted(0))
            return 0;
        if (!d_flushed)
            return clock::now() < d_primed_at ? MESSAGE : NOTHING;
        return clock::now() < d_on_air_until + RADIO_LATENCY ? MESSAGE : FINISHED;
    }

    clock::time_point wake_up_time() override
    {
        return d_flushed ? d_on_air_until + RADIO_LATENCY : framed_block::wake_up_time();
    }

    void end_stream()
    {
        d_ended = d_gave_up || !d_has_digest || std::exchange(d_sealed, true);
        d_highest.oldest = d_highest.frame;
        if (d_gave_up)
            send_end_marker({DSC_GAVE_UP, 0});
        else if (!d_ended)
            send_end_marker({DSC_SEAL, d_digest});
        else
            send_burst({d_kind, true, 0, d_highest, {}}, nullptr);
    }

    void tag_time()
    {
        if (!d_start_time || (d_timed > 0 && d_period == 0))
            return;
        /* Whole seconds apart, or a time since 1970 would lose its nanoseconds. */
        const double whole = std::floor(*d_start_time);
        const double offset = d_period * static_cast<double>(d_timed++) - lead_in_seconds();
        const double rest = std::max(*d_start_time - whole + offset, -whole);
        add_item_tag(
            0, nitems_written(0), pmt::intern("tx_time"),
            pmt::make_tuple(pmt::from_uint64(static_cast<uint64_t>(whole + std::floor(rest))),
                            pmt::from_double(rest - std::floor(rest))));
    }

    void next_frame() override
    {
        if (d_ended) {
            flush_radio();
            d_flushed = true;
            return;
        }
        if (prime_sink()) {
            d_primed_at = clock::now() + RADIO_LATENCY;
            return;
        }
        tag_time();
        if (!d_burst) {
            end_stream();
            return;
        }
        d_payload.resize(d_burst->payload_symbols);
        send_burst(*d_burst, d_payload.data());
        if (d_burst->header.mode != DSC_SILENT && d_burst->header.frame >= d_highest.frame)
            d_highest = d_burst->header;
        d_burst.reset();
    }

    const std::optional<double> d_start_time;
    const double d_period;
    std::optional<dsc_burst> d_burst; /* whose payload is being collected */
    std::vector<dsc_complex> d_payload;
    dsc_burst_kind d_kind = DSC_DSTTCM_BURST;
    dsc_header d_highest{};
    uint64_t d_timed = 0; /* bursts that were given a time */
    clock::time_point d_primed_at;
    bool d_ended = false;
    bool d_flushed = false;
    bool d_sealed = false;
    bool d_gave_up = false;
    std::atomic<int> d_station = 0;
    std::atomic<bool> d_has_digest = false;
    std::atomic<uint64_t> d_digest = 0;
    std::atomic<uint64_t> d_skipped_symbols = 0;
    malformed_count d_malformed;
};

} // namespace

burst_transmitter::sptr burst_transmitter::make(double sps, double amplitude,
                                                std::optional<double> start_time, double period)
{
    if (start_time && !(*start_time >= 0 && *start_time < 1e12))
        throw std::invalid_argument("start_time must be from 0 to 1e12 seconds");
    if (!(period >= 0 && period < 1e6) || (period > 0 && !start_time))
        throw std::invalid_argument("period must be from 0 to 1e6 seconds, and needs a start_time");
    return gnuradio::make_block_sptr<burst_transmitter_impl>(sps, amplitude, start_time, period);
}

} // namespace gr::dsc
