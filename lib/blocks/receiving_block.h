/* The base of blocks that take symbols, side information and optional gains, in that order. It
 * collects one frame at a time, and leaves it to the block what tags mean. */
#ifndef DSC_BLOCKS_RECEIVING_BLOCK_H
#define DSC_BLOCKS_RECEIVING_BLOCK_H

#include "framed_block.h"
#include "received_frame.h"
#include "side_input.h"

namespace gr::dsc
{

class receiving_block : public framed_block
{
protected:
    enum port { SYMBOLS, SIDE, GAINS };

    receiving_block(size_t longest_frame, side_input side);

    static io_signature::sptr input_ports(int side_item_size);

    /* A `dsc_frame` tag is on the next symbol. If the block fills the frame up with erasures, the
     * symbol stays where it is and the tag is offered again after that frame. */
    virtual void read_tag(const dictionary &tag) = 0;

    void begin_run() override;

    /* The port that the next symbol waits for. */
    int needs_for_symbol() const;
    /* What is left to do when the last frame has gone. */
    int needs_to_finish();

    received_frame d_received;
    side_input d_side;

private:
    void take_input(const std::vector<arrivals> &inputs) final;
    bool can_take_input() final;
    void finish() override { d_side.finish_stream(*d_logger); }
    bool gains_are_coming() const;

    bool d_gains_ran_out = false;
};

} // namespace gr::dsc

#endif
