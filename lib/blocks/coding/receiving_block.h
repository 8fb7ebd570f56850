// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of blocks that take symbols, side information and optional gains, in that order. */
#ifndef DSC_BLOCKS_RECEIVING_BLOCK_H
#define DSC_BLOCKS_RECEIVING_BLOCK_H

#include "blocks/coding/side_input.h"
#include "blocks/coding/symbols_block.h"

namespace gr::dsc
{

class receiving_block : public symbols_block
{
protected:
    enum port { SYMBOLS, SIDE, GAINS };

    receiving_block(size_t longest_frame, side_input side,
                    frame_items items = frame_items::SYMBOLS);

    static io_signature::sptr input_ports(int side_item_size);

    void begin_run() override;
    bool can_take_input() final;

    /* What is left to do when the last frame has gone. */
    int needs_to_finish();

    side_input d_side;

private:
    void take_input(const std::vector<arrivals> &inputs) final;
    void finish() override;

    bool d_has_finished = false;
};

} // namespace gr::dsc

#endif
