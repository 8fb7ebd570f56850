// SPDX-License-Identifier: GPL-3.0-or-later
/* Keeps a stream in one code in step with its frame numbers, whatever is lost or cut short. */
#ifndef DSC_BLOCKS_FRAME_ALIGNER_H
#define DSC_BLOCKS_FRAME_ALIGNER_H

#include "blocks/base/dictionary.h"
#include "blocks/coding/received_frame.h"

#include <gnuradio/dsc/code.h>
#include <gnuradio/logger.h>

namespace gr::dsc
{

class frame_aligner
{
public:
    explicit frame_aligner(code::sptr code) : d_code(std::move(code)) {}

    void begin_run(received_frame &received);
    /* Fills the frame in hand with erasures if the tag belongs to a later one. */
    void read_tag(const dictionary &tag, received_frame &received, gr::logger &log);
    void finish_frame(received_frame &received);

    uint64_t frame() const { return d_frame; }
    bool is_tagged() const { return d_tagged_bits.has_value(); }
    size_t bits() const { return d_tagged_bits.value_or(d_code->frame_bits()); }
    /* Whether what is in hand is only what a filter added after the last frame. */
    bool is_tail(const received_frame &received) const
    {
        return received.room() > 0 && d_follows_tag && !is_tagged();
    }

private:
    uint64_t frames_ahead(const dictionary &tag, gr::logger &log);
    bool takes_as_rounded(uint64_t ahead, size_t bits, const received_frame &received);
    void warn_of_moved_tag(const received_frame &received, gr::logger &log);
    void warn_of_another_code(const dictionary &tag, gr::logger &log);

    code::sptr d_code;
    uint64_t d_frame = 0;
    uint64_t d_numbering = 0; /* what tags call frame 0 */
    std::optional<size_t> d_tagged_bits;
    std::optional<size_t> d_next_tagged_bits; /* of a tag that came a little early */
    bool d_follows_tag = false;
    bool d_warned_of_code = false;
    bool d_warned_of_move = false;
};

} // namespace gr::dsc

#endif
