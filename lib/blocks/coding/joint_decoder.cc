// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/joint_decoder.h>

#include "blocks/base/report.h"
#include "blocks/coding/decoding_queue.h"
#include "blocks/coding/frame_aligner.h"
#include "blocks/coding/receiving_block.h"

namespace gr::dsc
{
namespace
{

class joint_decoder_impl : public joint_decoder, public receiving_block
{
public:
    joint_decoder_impl(const code::sptr &code, const dsc_decoder_settings &settings, bool soft_side,
                       int threads)
        : gr::block("dsc_joint_decoder", input_ports(side_input::item_size(soft_side)),
                    io_signature::make(1, 1, 1)),
          receiving_block(code->frame_symbols(),
                          {code->frame_bits(), side_input::item_size(soft_side)}),
          d_code(code), d_queue(code, settings, threads)
    {
        message_port_register_out(d_report_port);
    }

    void set_crossover(std::optional<double> crossover) override
    {
        d_queue.change(&dsc_decoder_settings::crossover,
                       given_or_estimated("crossover", crossover));
    }

    void set_noise_power(std::optional<double> noise_power) override
    {
        d_queue.change(&dsc_decoder_settings::noise_power,
                       given_or_estimated("noise_power", noise_power));
    }

    void set_iterations(std::optional<int> iterations) override
    {
        d_queue.change(&dsc_decoder_settings::iterations,
                       iterations.value_or(dsc_decoder_defaults(d_code->core()).iterations));
        d_queue.change(&dsc_decoder_settings::rescue, !iterations);
    }

private:
    void begin_run() override
    {
        receiving_block::begin_run();
        d_aligner.begin_run(received());
        if (!d_queue.empty())
            d_logger->warn("the flowgraph was restarted or unlocked: decoded frames are skipped");
        while (!d_queue.empty())
            d_queue.pop();
    }

    void read_tag(int /*stream*/, const dictionary &tag) override
    {
        d_aligner.read_tag(tag, received(), *d_logger);
    }

    bool can_queue_frame()
    {
        return d_queue.has_room() && !received().empty() && needs_for_frame() == NOTHING &&
               (d_side.has_frame() || exhausted(SIDE));
    }

    int needs() override
    {
        if (can_queue_frame() || d_queue.oldest_is_done())
            return NOTHING;
        /* It cannot sleep on its input and on the queue at once. So it looks at both in turn while
         * a further frame is arriving, and otherwise helps with the queue. */
        if (!d_queue.empty() && !can_take_input())
            return d_queue.has_room() && !received().empty() ? MESSAGE : NOTHING;
        if (const int port = needs_for_frame(); port != NOTHING)
            return port;
        return received().empty() && d_queue.empty() ? needs_to_finish() : SIDE;
    }

    void next_frame() override
    {
        if (can_queue_frame())
            queue_frame();
        else
            deliver_frame();
    }

    void queue_frame()
    {
        if (d_aligner.is_tail(received())) {
            d_logger->warn("{} untagged symbols after the last frame are dropped",
                           received().filled());
        } else {
            dsc_reception reception = received().complete();
            reception.padding = d_code->frame_bits() - d_aligner.bits();
            d_side.lend(reception, *d_logger);
            /* Without a tag, side information that ends early hints at a padded last frame. */
            d_queue.push(d_aligner.frame(), received(), reception, !d_aligner.is_tagged());
            d_side.finish_frame(d_aligner.frame(), d_aligner.bits(), *d_logger);
        }
        d_aligner.finish_frame(received());
    }

    void deliver_frame()
    {
        const decoding_queue::decoded &done = d_queue.pop();
        const dictionary report = describe(done.frame, done.report)
                                      .merge(describe(*d_code))
                                      .set("bits", done.count)
                                      .set("side_bits", done.side_count);
        send_frame(done.bits.data(), done.count, report);
        message_port_pub(d_report_port, report.entries());
    }

    const pmt::pmt_t d_report_port = pmt::intern("report");
    code::sptr d_code;
    decoding_queue d_queue;
    frame_aligner d_aligner{d_code};
};

} // namespace

joint_decoder::sptr joint_decoder::make(const code::sptr &code, std::optional<double> crossover,
                                        std::optional<double> noise_power,
                                        std::optional<int> iterations, bool early_stop,
                                        bool soft_side, bool fixed_point, int threads)
{
    dsc_decoder_settings settings = dsc_decoder_defaults(required(code)->core());
    settings.crossover = given_or_estimated("crossover", crossover);
    settings.noise_power = given_or_estimated("noise_power", noise_power);
    settings.iterations = iterations.value_or(settings.iterations);
    settings.rescue = !iterations;
    settings.early_stop = early_stop;
    settings.fixed_point = fixed_point;
    return gnuradio::make_block_sptr<joint_decoder_impl>(code, settings, soft_side, threads);
}

} // namespace gr::dsc
