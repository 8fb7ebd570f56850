// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/aligned_streams_block.h"

namespace gr::dsc
{

static std::vector<size_t> frame_symbols_of(const std::vector<code::sptr> &codes)
{
    std::vector<size_t> lengths(codes.size());
    std::transform(codes.begin(), codes.end(), lengths.begin(), std::mem_fn(&code::frame_symbols));
    return lengths;
}

aligned_streams_block::aligned_streams_block(const std::vector<code::sptr> &codes)
    : symbols_block(frame_symbols_of(codes), static_cast<int>(codes.size())),
      d_aligners(codes.begin(), codes.end()), d_frame_bits(codes[0]->frame_bits())
{
}

void aligned_streams_block::begin_run()
{
    symbols_block::begin_run();
    for (int stream = 0; stream < streams(); stream++)
        d_aligners[stream].begin_run(received(stream));
}

void aligned_streams_block::read_tag(int stream, const dictionary &tag)
{
    d_aligners[stream].read_tag(tag, received(stream), *d_logger);
}

int aligned_streams_block::needs()
{
    bool anything = false;
    for (int stream = 0; stream < streams(); stream++) {
        if (const int port = needs_for_frame(stream); port != NOTHING)
            return port;
        const received_frame &frame = received(stream);
        anything = anything || !(frame.empty() || d_aligners[stream].is_tail(frame));
    }
    return anything ? NOTHING : FINISHED;
}

void aligned_streams_block::next_frame()
{
    std::array<dsc_reception, 2> receptions{};
    size_t longest = 0;
    for (int stream = 0; stream < streams(); stream++) {
        const frame_aligner &aligner = d_aligners[stream];
        longest = std::max(longest, aligner.is_tagged() ? aligner.bits() : 0);
        receptions[stream] = received(stream).complete();
        receptions[stream].padding = d_frame_bits - aligner.bits();
    }
    use_frames(d_aligners[0].frame(), longest > 0 ? longest : d_frame_bits, receptions.data());
    for (int stream = 0; stream < streams(); stream++)
        d_aligners[stream].finish_frame(received(stream));
}

} // namespace gr::dsc
