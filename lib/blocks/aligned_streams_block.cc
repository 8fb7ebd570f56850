#include "aligned_streams_block.h"

namespace gr::dsc
{

aligned_streams_block::aligned_streams_block(const std::vector<code::sptr> &codes)
    : d_frame_bits(codes[0]->frame_bits())
{
    for (const code::sptr &code : codes)
        d_streams.push_back({received_frame(code->frame_symbols()), frame_aligner(code)});
}

void aligned_streams_block::begin_run()
{
    for (stream &each : d_streams)
        each.aligner.begin_run(each.received);
}

void aligned_streams_block::take_input(const std::vector<arrivals> &inputs)
{
    for (int port = 0; port < streams(); port++) {
        stream &each = d_streams[port];
        const arrivals gains =
            has_gains(port) ? inputs[streams() + port] : arrivals{nullptr, SIZE_MAX};
        size_t count = each.received.room() > 0 ? std::min(inputs[port].count, gains.count) : 0;
        count = read_up_to_next_tag(
            count,
            [&](const dictionary &tag) { each.aligner.read_tag(tag, each.received, *d_logger); },
            port);
        count = std::min(count, each.received.room());
        if (count == 0)
            continue;
        each.received.append(inputs[port].items, gains.items, count);
        consume(port, static_cast<int>(count));
        if (has_gains(port))
            consume(streams() + port, static_cast<int>(count));
    }
}

bool aligned_streams_block::can_take_input()
{
    for (int port = 0; port < streams(); port++)
        if (d_streams[port].received.room() > 0 && waiting(port) > 0 &&
            (!has_gains(port) || waiting(streams() + port) > 0))
            return true;
    return false;
}

int aligned_streams_block::needs()
{
    bool anything = false;
    for (int port = 0; port < streams(); port++) {
        if (d_streams[port].received.room() > 0 && !has_ended(port))
            return waiting(port) > 0 && has_gains(port) ? streams() + port : port;
        anything = anything || holds_a_frame(d_streams[port]);
    }
    return anything ? NOTHING : FINISHED;
}

void aligned_streams_block::next_frame()
{
    std::array<dsc_reception, 2> receptions{};
    size_t longest = 0;
    for (int port = 0; port < streams(); port++) {
        stream &each = d_streams[port];
        longest = std::max(longest, each.aligner.is_tagged() ? each.aligner.bits() : 0);
        each.received.append_erasures(each.received.room());
        each.received.lend(receptions[port]);
        receptions[port].padding = d_frame_bits - each.aligner.bits();
    }
    use_frames(d_streams[0].aligner.frame(), longest > 0 ? longest : d_frame_bits,
               receptions.data());
    for (stream &each : d_streams)
        each.aligner.finish_frame(each.received);
}

} // namespace gr::dsc
