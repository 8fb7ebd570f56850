// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/receiving_block.h"

namespace gr::dsc
{

constexpr size_t LARGEST_BUFFER_HINT = 16384;

receiving_block::receiving_block(size_t longest_frame, side_input side, frame_items items)
    : symbols_block({longest_frame}, GAINS, items), d_side(std::move(side))
{
    /* The scheduler sizes the buffers before a block by its decimation, and nothing else here uses
     * the rate. With room for a frame, the next one arrives while this one is decoded. */
    set_relative_rate(1, std::min(longest_frame, LARGEST_BUFFER_HINT));
}

io_signature::sptr receiving_block::input_ports(int side_item_size)
{
    return io_signature::makev(2, 3, {sizeof(gr_complex), side_item_size, sizeof(gr_complex)});
}

void receiving_block::begin_run()
{
    if (!std::exchange(d_has_finished, false) && d_side.has_surplus())
        d_logger->warn("the flowgraph was restarted or unlocked: bits under way are skipped");
    symbols_block::begin_run();
    d_side.clear();
}

int receiving_block::needs_to_finish()
{
    if (!d_side.has_surplus() && !exhausted(SIDE))
        return SIDE;
    return FINISHED;
}

void receiving_block::finish()
{
    d_has_finished = true;
    d_side.finish_stream(*d_logger);
}

bool receiving_block::can_take_input()
{
    return (d_side.has_room() && waiting(SIDE) > 0) || symbols_block::can_take_input();
}

void receiving_block::take_input(const std::vector<arrivals> &inputs)
{
    consume(SIDE, static_cast<int>(d_side.push(inputs[SIDE].items, inputs[SIDE].count)));
    symbols_block::take_input(inputs);
}

} // namespace gr::dsc
