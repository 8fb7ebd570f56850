#include "receiving_block.h"

namespace gr::dsc
{

constexpr size_t LARGEST_BUFFER_HINT = 16384;

receiving_block::receiving_block(size_t longest_frame, side_input side)
    : d_received(longest_frame), d_side(std::move(side))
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
    d_side.clear();
    d_gains_ran_out = false;
}

bool receiving_block::gains_are_coming() const
{
    return connected_inputs() > GAINS && !exhausted(GAINS);
}

int receiving_block::needs_for_symbol() const
{
    return waiting(SYMBOLS) > 0 && gains_are_coming() ? GAINS : SYMBOLS;
}

int receiving_block::needs_to_finish()
{
    if (!d_side.has_surplus() && !exhausted(SIDE))
        return SIDE;
    return FINISHED;
}

bool receiving_block::can_take_input()
{
    if (d_side.has_room() && waiting(SIDE) > 0)
        return true;
    return d_received.room() > 0 && waiting(SYMBOLS) > 0 &&
           (!gains_are_coming() || waiting(GAINS) > 0);
}

void receiving_block::take_input(const std::vector<arrivals> &inputs)
{
    consume(SIDE, static_cast<int>(d_side.push(inputs[SIDE].items, inputs[SIDE].count)));

    const bool with_gains = gains_are_coming();
    size_t count = d_received.room() > 0 ? inputs[SYMBOLS].count : 0;
    if (with_gains)
        count = std::min(count, inputs[GAINS].count);
    count = read_up_to_next_tag(count, [this](const dictionary &tag) {
        read_tag(tag);
        d_received.mark_gains(tag.flag("estimated_gains").value_or(false));
    });
    count = std::min(count, d_received.room());
    if (count == 0)
        return;

    if (with_gains || connected_inputs() <= GAINS) {
        d_received.append(inputs[SYMBOLS].items, with_gains ? inputs[GAINS].items : nullptr, count);
    } else {
        if (!std::exchange(d_gains_ran_out, true))
            d_logger->warn("the gains end before the symbols, so the rest are taken as missing");
        d_received.append_erasures(count);
    }
    consume(SYMBOLS, static_cast<int>(count));
    if (with_gains)
        consume(GAINS, static_cast<int>(count));
}

} // namespace gr::dsc
