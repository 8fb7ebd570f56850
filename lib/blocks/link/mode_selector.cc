// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/mode_selector.h>

#include "blocks/link/link_messages.h"
#include "blocks/link/shared_selector.h"

namespace gr::dsc
{
namespace
{

class mode_selector_impl : public mode_selector
{
public:
    mode_selector_impl(long frame_bits, const selection &selection)
        : gr::block("dsc_mode_selector", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_selector(frame_bits, selection)
    {
        const pmt::pmt_t report_port = pmt::intern("report");
        message_port_register_in(report_port);
        message_port_register_out(d_mode_port);
        set_msg_handler(report_port, [this](const pmt::pmt_t &report) {
            d_malformed.attempt("a report", *d_logger, [&] { answer(dictionary(report)); });
        });
    }

    void set_margin_db(std::optional<double> margin_db) override
    {
        d_selector.change_margin(margin_db);
    }
    gr::dsc::thresholds thresholds() const override { return d_selector.learned_thresholds(); }
    counter_map counters() const override { return {{"malformed", d_malformed.total()}}; }

private:
    void answer(const dictionary &report)
    {
        const dsc_outcome outcome = read_outcome(report);
        const auto held = d_selector.lock();
        d_selector.apply_margin();
        check(dsc_selector_observe(d_selector.get(), &outcome));
        message_port_pub(d_mode_port,
                         describe_mode(DSC_DSTTCM_LINK, dsc_selector_choice(d_selector.get()))
                             .set("frame", report.count("frame").value_or(0))
                             .entries());
    }

    shared_selector d_selector;
    const pmt::pmt_t d_mode_port = pmt::intern("mode");
    malformed_count d_malformed;
};

} // namespace

mode_selector::sptr mode_selector::make(long frame_bits, const selection &selection)
{
    return gnuradio::make_block_sptr<mode_selector_impl>(frame_bits, selection);
}

} // namespace gr::dsc
