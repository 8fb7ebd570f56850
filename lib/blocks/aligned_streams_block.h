/* The base of blocks that take one frame at a time from each of a few streams of symbols. The
 * streams' gains may follow them as further inputs. A stream that has ended gives erasures. */
#ifndef DSC_BLOCKS_ALIGNED_STREAMS_BLOCK_H
#define DSC_BLOCKS_ALIGNED_STREAMS_BLOCK_H

#include "frame_aligner.h"
#include "framed_block.h"

namespace gr::dsc
{

class aligned_streams_block : public framed_block
{
protected:
    explicit aligned_streams_block(const std::vector<code::sptr> &codes);

    /* `bits` of the frame are the source's, and the rest is padding. */
    virtual void use_frames(uint64_t frame, size_t bits, const dsc_reception *receptions) = 0;

private:
    struct stream {
        received_frame received;
        frame_aligner aligner;
    };

    int streams() const { return static_cast<int>(d_streams.size()); }
    bool has_gains(int port) const { return connected_inputs() > streams() + port; }
    bool has_ended(int port) const
    {
        return exhausted(port) || (has_gains(port) && exhausted(streams() + port));
    }
    bool holds_a_frame(const stream &each) const
    {
        return !each.received.empty() && !each.aligner.is_tail(each.received);
    }

    void begin_run() override;
    void take_input(const std::vector<arrivals> &inputs) override;
    bool can_take_input() override;
    int needs() override;
    void next_frame() override;

    std::vector<stream> d_streams;
    size_t d_frame_bits;
};

} // namespace gr::dsc

#endif
