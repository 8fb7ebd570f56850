// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/symbols_block.h"

namespace gr::dsc
{

symbols_block::symbols_block(const std::vector<size_t> &longest_frames, int first_gains_port,
                             frame_items items)
    : d_first_gains_port(first_gains_port)
{
    d_received.reserve(longest_frames.size());
    for (const size_t longest : longest_frames)
        d_received.emplace_back(longest, items);
}

int symbols_block::needs_for_frame(int stream) const
{
    if (d_received[stream].room() == 0 || exhausted(stream))
        return NOTHING;
    return waiting(stream) > 0 && gains_are_coming(stream) ? gains_port(stream) : stream;
}

bool symbols_block::can_take_input()
{
    for (int stream = 0; stream < streams(); stream++)
        if (received(stream).room() > 0 && waiting(stream) > 0 &&
            (!gains_are_coming(stream) || waiting(gains_port(stream)) > 0))
            return true;
    return false;
}

void symbols_block::take_input(const std::vector<arrivals> &inputs)
{
    for (int stream = 0; stream < streams(); stream++)
        take_symbols(stream, inputs);
}

void symbols_block::take_symbols(int stream, const std::vector<arrivals> &inputs)
{
    received_frame &frame = received(stream);
    const bool with_gains = gains_are_coming(stream);
    const arrivals gains = with_gains ? inputs[gains_port(stream)] : arrivals{nullptr, SIZE_MAX};
    const auto read = [&](const dictionary &tag) {
        read_tag(stream, tag);
        if (frame.room() > 0)
            frame.mark_gains(tag.flag("estimated_gains").value_or(false));
    };
    size_t count = frame.room() > 0 ? std::min(inputs[stream].count, gains.count) : 0;
    count = read_up_to_next_tag(count, read, stream);
    count = std::min(count, frame.room());
    if (count == 0)
        return;

    if (with_gains || !has_gains(stream)) {
        frame.append(inputs[stream].items, gains.items, count);
    } else {
        if (!std::exchange(d_gains_ran_out, true))
            d_logger->warn("the gains end before the symbols, so the rest are taken as missing");
        frame.append_erasures(count);
    }
    consume(stream, static_cast<int>(count));
    if (with_gains)
        consume(gains_port(stream), static_cast<int>(count));
}

} // namespace gr::dsc
