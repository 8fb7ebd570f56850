// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/decoding_block.h"

#include "blocks/base/report.h"

namespace gr::dsc
{

/* Its buffers hold several usual frames, so that its neighbours wake for a batch at a time. */
constexpr long BATCHED_ITEMS = 1 << 17;

static size_t items_in_frame(const code &code, frame_items items)
{
    return items == frame_items::LLRS ? code.frame_labels() * code.label_bits()
                                      : code.frame_symbols();
}

decoding_block::decoding_block(const code::sptr &code, frame_items items,
                               const dsc_decoder_settings &settings, bool soft_side, int threads)
    : receiving_block(items_in_frame(*code, items),
                      {code->frame_bits(), side_input::item_size(soft_side)}, items),
      d_code(code), d_code_entries(describe(*code)), d_queue(code, settings, threads, received())
{
    message_port_register_out(d_report_port);
    /* The scheduler sizes the buffers before it by this rate, and nothing else uses it. */
    set_relative_rate(1, BATCHED_ITEMS / 2);
    set_log_level("warn"); /* or the next call logs itself */
    set_min_output_buffer(BATCHED_ITEMS);
}

dsc_decoder_settings decoding_block::settings_for(const code::sptr &code,
                                                  std::optional<double> crossover,
                                                  std::optional<int> iterations, bool early_stop,
                                                  bool fixed_point)
{
    dsc_decoder_settings settings = dsc_decoder_defaults(required(code)->core());
    settings.crossover = given_or_estimated("crossover", crossover);
    settings.iterations = iterations.value_or(settings.iterations);
    settings.rescue = !iterations;
    settings.early_stop = early_stop;
    settings.fixed_point = fixed_point;
    return settings;
}

void decoding_block::change_crossover(std::optional<double> crossover)
{
    d_queue.change(&dsc_decoder_settings::crossover, given_or_estimated("crossover", crossover));
}

void decoding_block::change_noise_power(std::optional<double> noise_power)
{
    d_queue.change(&dsc_decoder_settings::noise_power,
                   given_or_estimated("noise_power", noise_power));
}

void decoding_block::change_iterations(std::optional<int> iterations)
{
    d_queue.change(&dsc_decoder_settings::iterations,
                   iterations.value_or(dsc_decoder_defaults(d_code->core()).iterations));
    d_queue.change(&dsc_decoder_settings::rescue, !iterations);
}

void decoding_block::begin_run()
{
    receiving_block::begin_run();
    d_aligner.begin_run(received());
    if (!d_queue.empty())
        d_logger->warn("the flowgraph was restarted or unlocked: decoded frames are skipped");
    while (!d_queue.empty())
        d_queue.pop();
}

void decoding_block::read_tag(int /*stream*/, const dictionary &tag)
{
    d_aligner.read_tag(tag, received(), *d_logger);
}

bool decoding_block::can_queue_frame()
{
    return d_queue.has_room() && !received().empty() && needs_for_frame() == NOTHING &&
           (d_side.has_frame() || exhausted(SIDE));
}

int decoding_block::needs()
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

void decoding_block::next_frame()
{
    if (can_queue_frame())
        queue_frame();
    else
        deliver_frame();
}

void decoding_block::queue_frame()
{
    if (d_aligner.is_tail(received())) {
        d_logger->warn("{} untagged {} after the last frame are dropped", received().filled(),
                       received().holds_llrs() ? "LLRs" : "symbols");
    } else {
        dsc_reception reception = received().complete();
        reception.padding = d_code->frame_bits() - d_aligner.bits();
        d_side.lend(reception, *d_logger);
        /* Without a tag, side information that ends early hints at a padded last frame. */
        d_queue.push(d_aligner.frame(), received(), reception, !d_aligner.is_tagged(),
                     connected_outputs() > 1);
        d_side.finish_frame(d_aligner.frame(), d_aligner.bits(), *d_logger);
    }
    d_aligner.finish_frame(received());
}

void decoding_block::deliver_frame()
{
    const decoding_queue::decoded &done = d_queue.pop();
    const dictionary report = describe(done.frame, done.report, d_code_entries)
                                  .add("bits", done.count)
                                  .add("side_bits", done.side_count);
    send_frame(done.bits.data(), done.count, report, done.posterior.data());
    message_port_pub(d_report_port, report.entries());
}

} // namespace gr::dsc
