// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of blocks that collect one frame at a time from each of a few streams of symbols. The
 * streams are the first inputs, and their gains may be the last. LLRs may stand for symbols. */
#ifndef DSC_BLOCKS_SYMBOLS_BLOCK_H
#define DSC_BLOCKS_SYMBOLS_BLOCK_H

#include "blocks/base/framed_block.h"
#include "blocks/coding/received_frame.h"

namespace gr::dsc
{

class symbols_block : public framed_block
{
protected:
    symbols_block(const std::vector<size_t> &longest_frames, int first_gains_port,
                  frame_items items = frame_items::SYMBOLS);

    /* A `dsc_frame` tag is on the stream's next symbol. If the block fills the frame up with
     * erasures, the symbol stays where it is and the tag is offered again after that frame. */
    virtual void read_tag(int stream, const dictionary &tag) = 0;

    void begin_run() override { d_gains_ran_out = false; }
    void take_input(const std::vector<arrivals> &inputs) override;
    bool can_take_input() override;

    int streams() const { return static_cast<int>(d_received.size()); }
    received_frame &received(int stream = 0) { return d_received[stream]; }
    /* The port that the stream's frame waits for, or NOTHING if it is full or can grow no more. */
    int needs_for_frame(int stream = 0) const;

private:
    void take_symbols(int stream, const std::vector<arrivals> &inputs);
    int gains_port(int stream) const { return d_first_gains_port + stream; }
    bool has_gains(int stream) const { return connected_inputs() > gains_port(stream); }
    bool gains_are_coming(int stream) const
    {
        return has_gains(stream) && !exhausted(gains_port(stream));
    }

    std::vector<received_frame> d_received;
    const int d_first_gains_port;
    bool d_gains_ran_out = false;
};

} // namespace gr::dsc

#endif
