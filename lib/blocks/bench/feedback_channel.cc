// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/feedback_channel.h>

#include <deque>
#include <random>

namespace gr::dsc
{
namespace
{

class feedback_channel_impl : public feedback_channel
{
public:
    feedback_channel_impl(double loss, size_t delay, uint64_t seed)
        : gr::block("dsc_feedback_channel", io_signature::make(0, 0, 0),
                    io_signature::make(0, 0, 0)),
          d_random(seed), d_lost(loss), d_delay(delay)
    {
        message_port_register_in(pmt::intern("in"));
        message_port_register_out(d_out_port);
        set_msg_handler(pmt::intern("in"), [this](const pmt::pmt_t &message) { pass(message); });
    }

    bool start() override
    {
        d_under_way.clear();
        return true;
    }

private:
    void pass(const pmt::pmt_t &message)
    {
        d_under_way.push_back(message);
        if (d_under_way.size() <= d_delay)
            return;
        if (!d_lost(d_random))
            message_port_pub(d_out_port, d_under_way.front());
        d_under_way.pop_front();
    }

    const pmt::pmt_t d_out_port = pmt::intern("out");
    std::mt19937_64 d_random;
    std::bernoulli_distribution d_lost;
    const size_t d_delay;
    std::deque<pmt::pmt_t> d_under_way;
};

} // namespace

feedback_channel::sptr feedback_channel::make(double loss, int delay, int64_t seed)
{
    if (!(loss >= 0 && loss <= 1))
        throw std::invalid_argument("loss must be from 0 to 1");
    if (delay < 0 || delay > 64)
        throw std::invalid_argument("delay must be from 0 to 64, not " + std::to_string(delay));
    return gnuradio::make_block_sptr<feedback_channel_impl>(loss, delay, seed);
}

} // namespace gr::dsc
