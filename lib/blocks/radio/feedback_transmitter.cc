// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/feedback_transmitter.h>

#include "blocks/link/link_messages.h"
#include "blocks/radio/bursting_block.h"

namespace gr::dsc
{
namespace
{

class feedback_transmitter_impl : public feedback_transmitter, public bursting_block
{
public:
    feedback_transmitter_impl(double sps, double amplitude)
        : gr::block("dsc_feedback_transmitter", io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          bursting_block(sps, amplitude)
    {
        message_port_register_in(pmt::intern("feedback"));
        set_msg_handler(pmt::intern("feedback"), [this](const pmt::pmt_t &message) {
            d_malformed.attempt("a message", *d_logger, [&] {
                const dsc_feedback feedback = read_feedback(dictionary(message));
                d_replaced += d_newest.has_value();
                d_newest = feedback;
            });
        });
    }

    counter_map counters() const override
    {
        return {{"bursts", d_bursts}, {"replaced", d_replaced}, {"malformed", d_malformed.total()}};
    }

    void set_sample_rate(double sample_rate) override { pad_for(sample_rate); }

private:
    void begin_run() override
    {
        if (std::exchange(d_has_run, true))
            drop_messages("feedback");
        d_newest.reset();
        d_ended = false;
    }

    void take_input(const std::vector<arrivals> & /*inputs*/) override {}
    bool can_take_input() override { return false; }

    int needs() override
    {
        if (d_ended)
            return FINISHED;
        return d_newest || finished() ? NOTHING : MESSAGE;
    }

    void next_frame() override
    {
        d_ended = !d_newest;
        send_burst({DSC_FEEDBACK_BURST, d_ended, 0, {}, d_newest.value_or(dsc_feedback{})},
                   nullptr);
        d_newest.reset();
    }

    std::optional<dsc_feedback> d_newest;
    bool d_has_run = false;
    bool d_ended = false;
    std::atomic<uint64_t> d_replaced = 0;
    malformed_count d_malformed;
};

} // namespace

feedback_transmitter::sptr feedback_transmitter::make(double sps, double amplitude)
{
    return gnuradio::make_block_sptr<feedback_transmitter_impl>(sps, amplitude);
}

} // namespace gr::dsc
