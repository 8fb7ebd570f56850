// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/burst_receiver.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/framed_block.h"
#include "blocks/link/link_messages.h"
#include "blocks/radio/path_figures.h"
#include "phy/format1/end_marker.h"

#include <mutex>

namespace gr::dsc
{
namespace
{

constexpr uint64_t BUFFER_HINT = 1 << 16;
/* In symbols: enough to lie clear of a burst's start, or to spoil its preamble. */
constexpr double ASIDE = 300;
constexpr dsc_complex MISSING{NAN, NAN};

class burst_receiver_impl : public burst_receiver, public framed_block
{
public:
    burst_receiver_impl(double sps, bool stop_at_end)
        : gr::block("dsc_burst_receiver", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 2, sizeof(gr_complex))),
          d_sps(sps), d_stop_at_end(stop_at_end), d_receiver(make_receiver())
    {
        message_port_register_out(d_feedback_port);
    }

    /* A radio keeps sending while a burst is demodulated, so ask for a long buffer, which the
     * scheduler sizes by the decimation. A block without outputs would wait for it to fill. */
    bool check_topology(int /*inputs*/, int outputs) override
    {
        set_relative_rate(1, outputs > 0 ? BUFFER_HINT : 1);
        return true;
    }

    counter_map counters() const override
    {
        const std::lock_guard lock(d_mutex);
        counter_map all{{"bursts", d_counts.bursts},
                        {"cut_short", d_counts.cut_short},
                        {"unreadable_headers", d_counts.unreadable_headers},
                        {"impossible_headers", d_counts.impossible_headers},
                        {"other_versions", d_counts.other_versions},
                        {"bad_samples", d_counts.bad_samples},
                        {"restarts", d_restarts},
                        {"ended", d_ended && !d_has_restarted},
                        {"gave_up", d_end_marker.kind == DSC_GAVE_UP}};
        if (d_sequel)
            all["sequel"] = *d_sequel;
        if (d_end_marker.kind == DSC_SEAL)
            all["digest"] = d_end_marker.digest;
        return all;
    }

    dsc_path_figures figures() const
    {
        const std::lock_guard lock(d_mutex);
        return d_figures;
    }

    void end_at_restart() { d_ends_at_restart = true; }

private:
    owned<dsc_burst_receiver> make_receiver() const
    {
        return create(dsc_burst_receiver_create, dsc_burst_receiver_destroy, d_sps);
    }

    void begin_run() override
    {
        if (std::exchange(d_has_run, true))
            d_receiver = make_receiver();
        d_unsearched = d_closed = d_ended = d_has_restarted = false;
        d_next_frame = d_oldest = d_restarts = d_stream = 0;
        const std::lock_guard lock(d_mutex);
        d_end_marker = {};
        d_sequel.reset();
    }

    void take_input(const std::vector<arrivals> &inputs) override
    {
        const size_t taken = dsc_burst_receiver_push(
            d_receiver.get(), static_cast<const dsc_complex *>(inputs[0].items), inputs[0].count);
        consume(0, static_cast<int>(taken));
        d_unsearched = d_unsearched || inputs[0].count > 0;
    }

    bool can_take_input() override { return waiting(0) > 0; }

    int needs() override
    {
        if ((d_ended && d_stop_at_end) || (d_closed && !d_unsearched))
            return FINISHED;
        return d_unsearched || exhausted(0) ? NOTHING : 0;
    }

    void next_frame() override
    {
        if (exhausted(0) && !std::exchange(d_closed, true))
            dsc_burst_receiver_close(d_receiver.get());

        /* A block with no stream output is ended with its input, so it cannot leave any for later.
         */
        dsc_received_burst received;
        do
            d_unsearched = dsc_burst_receive(d_receiver.get(), &received);
        while (d_unsearched && !pass_on(received));

        const std::lock_guard lock(d_mutex);
        const dsc_burst_counts &counts = *dsc_burst_counts_of(d_receiver.get());
        if (counts.other_versions > 0 && d_counts.other_versions == 0)
            d_logger->warn("a burst is in an air format that this release of gr-dsc does not know");
        d_counts = counts;
        d_figures = *dsc_burst_figures_of(d_receiver.get());
        if (!d_unsearched || d_ended)
            take_end_marker(dsc_burst_end_marker_of(d_receiver.get()));
    }

    void take_end_marker(dsc_end_marker marker)
    {
        if (std::exchange(d_end_marker, marker).kind == DSC_GAVE_UP || marker.kind != DSC_GAVE_UP)
            return;
        d_ended = true;
        if (connected_outputs() > 0 && !d_unsearched)
            send_frame(&MISSING, 1, describe_giving_up(), &MISSING);
    }

    /* Whether the block has to act on it before the next. */
    bool pass_on(const dsc_received_burst &received)
    {
        const dsc_burst &burst = received.burst;
        if (burst.kind == DSC_FEEDBACK_BURST) {
            d_ended = d_ended || burst.last;
            if (!burst.last)
                message_port_pub(d_feedback_port, describe(burst.feedback).entries());
            return burst.last;
        }
        const bool ends_an_unheard_stream =
            burst.last && d_next_frame == 0 && burst.header.mode != DSC_SILENT;
        if (ends_an_unheard_stream)
            return false;
        const bool restarts = burst.header.frame < std::exchange(d_oldest, burst.header.oldest);
        if (d_ends_at_restart && (restarts || burst.last)) {
            const std::lock_guard lock(d_mutex);
            d_sequel =
                std::llround(std::max(received.start + (restarts ? -1 : 1) * ASIDE * d_sps, 0.0));
            d_ended = true;
            d_has_restarted = restarts;
        }
        if (d_has_restarted)
            return true;
        d_restarts += restarts;
        d_ended = d_ended || burst.last;
        const bool is_new = burst.header.mode != DSC_SILENT && burst.header.frame >= d_next_frame;
        if (is_new)
            d_next_frame = burst.header.frame + 1;
        const uint64_t stream = d_stream;
        if (burst.last) {
            d_next_frame = 0;
            d_stream++;
        }
        if (connected_outputs() == 0 || (burst.last && !is_new))
            return burst.last;

        dictionary tag = describe(burst.header)
                             .set("estimated_gains", true)
                             .set("stream", stream)
                             .set("sample", std::llround(received.start))
                             .set("snr_db", received.snr_db)
                             .set("carrier_offset", received.carrier_offset)
                             .set("clock_ppm", received.clock_ppm);
        if (burst.header.scheme != DSC_NESTED_DSTTCM_LINK)
            tag.set("scheme", scheme_of(burst.kind));
        if (!burst.last)
            tag.set("symbols", burst.payload_symbols);
        /* A tag needs an item, even if it only tells the decoder that a frame was missed. */
        if (received.count == 0)
            send_frame(&MISSING, 1, tag, &MISSING);
        else
            send_frame(received.symbols, received.count, tag, received.gains);
        return true;
    }

    const pmt::pmt_t d_feedback_port = pmt::intern("feedback");
    const double d_sps;
    const bool d_stop_at_end;
    owned<dsc_burst_receiver> d_receiver;
    bool d_ends_at_restart = false;
    std::atomic<bool> d_has_restarted = false;
    bool d_has_run = false;
    bool d_unsearched = false;
    bool d_closed = false;
    std::atomic<bool> d_ended = false;
    uint64_t d_next_frame = 0;
    uint64_t d_oldest = 0;
    uint64_t d_stream = 0; /* how many have ended */
    std::atomic<uint64_t> d_restarts = 0;

    mutable std::mutex d_mutex;
    dsc_burst_counts d_counts{};
    dsc_path_figures d_figures{};
    dsc_end_marker d_end_marker{};
    std::optional<uint64_t> d_sequel; /* the sample from which to look for the next stream */
};

} // namespace

burst_receiver::sptr burst_receiver::make(double sps, bool stop_at_end)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(sps, stop_at_end);
}

void end_at_restart(burst_receiver &receiver)
{
    dynamic_cast<burst_receiver_impl &>(receiver).end_at_restart();
}

dsc_path_figures figures_of(const burst_receiver &receiver)
{
    return dynamic_cast<const burst_receiver_impl &>(receiver).figures();
}

} // namespace gr::dsc
