// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of blocks that use the same frame of each of their streams together. A stream that has
 * ended gives erasures. */
#ifndef DSC_BLOCKS_ALIGNED_STREAMS_BLOCK_H
#define DSC_BLOCKS_ALIGNED_STREAMS_BLOCK_H

#include "blocks/coding/frame_aligner.h"
#include "blocks/coding/symbols_block.h"

namespace gr::dsc
{

class aligned_streams_block : public symbols_block
{
protected:
    explicit aligned_streams_block(const std::vector<code::sptr> &codes);

    /* `bits` of the frame are the source's, and the rest is padding. */
    virtual void use_frames(uint64_t frame, size_t bits, const dsc_reception *receptions) = 0;

private:
    void begin_run() override;
    void read_tag(int stream, const dictionary &tag) override;
    int needs() override;
    void next_frame() override;

    std::vector<frame_aligner> d_aligners;
    size_t d_frame_bits;
};

} // namespace gr::dsc

#endif
