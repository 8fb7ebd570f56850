#include <gnuradio/dsc/adaptive_receiver.h>

#include "link_messages.h"
#include "receiving_block.h"
#include "report.h"
#include "selecting.h"

namespace gr::dsc
{
namespace
{

/* A base, so that the receiver exists before the block is sized from it. */
class with_receiver : public selecting<adaptive_receiver>
{
protected:
    with_receiver(long frame_bits, const selection &selection)
        : selecting(frame_bits, settings_of(selection)), d_frame_bits(frame_bits),
          d_receiver(make_receiver())
    {
    }

    owned<dsc_receiver> make_receiver() const
    {
        return create(dsc_receiver_create, dsc_receiver_destroy, d_frame_bits, d_selector.get());
    }

    size_t most_symbols() const { return dsc_receiver_most_symbols(d_receiver.get()); }
    const dsc_receiver_counts &counts() const { return *dsc_receiver_counts_of(d_receiver.get()); }

    const long d_frame_bits;
    owned<dsc_receiver> d_receiver;
};

class adaptive_receiver_impl : public with_receiver, public receiving_block
{
public:
    adaptive_receiver_impl(long frame_bits, const selection &selection, bool soft_side)
        : gr::block("dsc_adaptive_receiver", input_ports(soft_side), io_signature::make(1, 1, 1)),
          with_receiver(frame_bits, selection),
          receiving_block(most_symbols(), {static_cast<size_t>(frame_bits), soft_side})
    {
        message_port_register_out(d_feedback_port);
        message_port_register_out(d_report_port);
    }

    counter_map counters() const override
    {
        const std::lock_guard lock(d_mutex);
        return {{"frames_delivered", counts().frames_delivered},
                {"frames_lost", counts().frames_lost},
                {"duplicates", counts().duplicates},
                {"skipped_symbols", d_skipped_symbols},
                {"malformed", d_malformed.total()}};
    }

private:
    void begin_run() override
    {
        const std::lock_guard lock(d_mutex);
        if (std::exchange(d_has_run, true))
            d_receiver = make_receiver();
        receiving_block::begin_run();
        await_tag();
    }

    void await_tag()
    {
        d_header.reset();
        d_received.restart(most_symbols());
    }

    void read_tag(const dictionary &tag) override
    {
        if (d_header) {
            d_received.append_erasures(d_received.room());
            return;
        }
        skip_untagged();
        const std::lock_guard lock(d_mutex);
        d_malformed.attempt("a transmission", *d_logger, [&] {
            if (read_kind(tag) != DSC_DSTTCM_BURST)
                throw std::invalid_argument("it is not DSTTCM, and needs a joint_decoder");
            const dsc_header header = read_header(tag);
            check(dsc_receiver_announce(d_receiver.get(), &header));
            d_header = header;
            d_received.restart(dsc_receiver_symbols(d_receiver.get()));
        });
    }

    void skip_untagged()
    {
        const std::lock_guard lock(d_mutex);
        if (d_received.room() == 0 && d_skipped_symbols == 0)
            d_logger->warn("symbols without a dsc_frame tag are skipped: do the tags get here?");
        d_skipped_symbols += d_received.filled();
        await_tag();
    }

    size_t frames_ahead(uint64_t frame) const
    {
        return frame - std::min(frame, counts().frames_delivered);
    }

    int needs_side(size_t ahead) const
    {
        return d_side.has_frame(ahead) || exhausted(SIDE) ? NOTHING : SIDE;
    }

    int needs() override
    {
        if (dsc_receiver_is_ready(d_receiver.get()))
            return needs_side(0);
        if (d_received.room() > 0 && !exhausted(SYMBOLS))
            return needs_for_symbol();
        if (d_header)
            return d_header->mode == DSC_SILENT ? NOTHING
                                                : needs_side(frames_ahead(d_header->frame));
        if (!d_received.empty())
            return NOTHING;
        dsc_receiver_close(d_receiver.get());
        return dsc_receiver_is_ready(d_receiver.get()) ? needs_side(0) : needs_to_finish();
    }

    void next_frame() override
    {
        if (dsc_receiver_is_ready(d_receiver.get()))
            deliver();
        else if (d_header)
            decode(*d_header);
        else
            skip_untagged();
    }

    void decode(const dsc_header header)
    {
        dsc_reception reception{};
        d_received.append_erasures(d_received.room());
        d_received.lend(reception);
        d_side.lend(reception, *d_logger, frames_ahead(header.frame));

        const std::lock_guard lock(d_mutex);
        dsc_report report{};
        dsc_feedback feedback{};
        dsc_receiver_take(d_receiver.get(), &reception, &report, &feedback);
        await_tag();
        message_port_pub(d_feedback_port,
                         describe(feedback).set("crc_ok", report.crc_ok).entries());
        if (!std::isnan(report.snr_db))
            message_port_pub(d_report_port, describe(header.frame, report)
                                                .merge(describe(header))
                                                .set("throughput", counts().throughput)
                                                .entries());
    }

    void deliver()
    {
        dsc_reception side{};
        d_side.lend(side, *d_logger);
        const std::lock_guard lock(d_mutex);
        const dsc_delivery delivery = dsc_receiver_deliver(d_receiver.get(), &side);
        d_side.finish_frame(delivery.frame, delivery.count, *d_logger);
        send_frame(delivery.bits, delivery.count,
                   describe(delivery.frame, delivery.report)
                       .merge(describe_mode(delivery.mode))
                       .set("bits", delivery.count)
                       .set("side_bits", std::min(side.side_count, delivery.count))
                       .set("attempts", delivery.attempts)
                       .set("symbols", delivery.symbols));
    }

    const pmt::pmt_t d_feedback_port = pmt::intern("feedback");
    const pmt::pmt_t d_report_port = pmt::intern("report");
    std::optional<dsc_header> d_header; /* of the transmission being collected */
    uint64_t d_skipped_symbols = 0;
    bool d_has_run = false;
    malformed_count d_malformed;
};

} // namespace

adaptive_receiver::sptr adaptive_receiver::make(long frame_bits, const selection &selection,
                                                bool soft_side)
{
    return gnuradio::make_block_sptr<adaptive_receiver_impl>(frame_bits, selection, soft_side);
}

} // namespace gr::dsc
