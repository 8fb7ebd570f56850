// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/adaptive_receiver.h>

#include "blocks/base/report.h"
#include "blocks/link/link_receiving_block.h"

namespace gr::dsc
{
namespace
{

class adaptive_receiver_impl : public adaptive_receiver, public link_receiving_block
{
public:
    adaptive_receiver_impl(const link_settings &link, const selection &selection, bool soft_side)
        : gr::block("dsc_adaptive_receiver", input_ports(side_input::item_size(soft_side)),
                    io_signature::make(1, 1, 1)),
          link_receiving_block(
              link, selection,
              {static_cast<size_t>(link.frame_bits), side_input::item_size(soft_side)})
    {
    }

    void set_margin_db(std::optional<double> margin_db) override
    {
        selector().change_margin(margin_db);
    }
    gr::dsc::thresholds thresholds() const override { return selector().learned_thresholds(); }
    counter_map counters() const override { return link_counters(); }

private:
    size_t frames_ahead(uint64_t frame) const
    {
        return frame - std::min(frame, counts().frames_delivered);
    }

    int needs_side(uint64_t frame) const override
    {
        return d_side.has_frame(frames_ahead(frame)) || exhausted(SIDE) ? NOTHING : SIDE;
    }

    void take(const dsc_header &header, dsc_reception &reception, dsc_report &report,
              dsc_feedback &feedback) override
    {
        if (header.mode != DSC_SILENT)
            d_side.lend(reception, *d_logger, frames_ahead(header.frame));
        dsc_receiver_take(receiver(), &reception, &report, &feedback);
    }

    void deliver() override
    {
        dsc_reception side{};
        d_side.lend(side, *d_logger);
        const dsc_delivery delivery = take_delivery(side);
        d_side.finish_frame(delivery.frame, delivery.count, *d_logger);
        send_frame(delivery.bits, delivery.count,
                   describe(delivery.frame, delivery.report)
                       .merge(describe_mode(delivery.scheme, delivery.mode))
                       .set("bits", delivery.count)
                       .set("side_bits", std::min(side.side_count, delivery.count))
                       .set("attempts", delivery.attempts)
                       .set("symbols", delivery.symbols));
    }
};

} // namespace

adaptive_receiver::sptr adaptive_receiver::make(long frame_bits, const selection &selection,
                                                bool soft_side, const std::string &scheme,
                                                const std::optional<std::string> &modulation,
                                                bool fixed_point)
{
    return gnuradio::make_block_sptr<adaptive_receiver_impl>(
        link_settings{checked_frame_bits(frame_bits), scheme, modulation, false, fixed_point},
        selection, soft_side);
}

} // namespace gr::dsc
