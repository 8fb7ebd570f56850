// SPDX-License-Identifier: GPL-3.0-or-later
/* A decoder's side information, held until its frame arrives. */
#ifndef DSC_BLOCKS_SIDE_INPUT_H
#define DSC_BLOCKS_SIDE_INPUT_H

#include "blocks/base/packed_bytes.h"
#include "blocks/base/ring.h"

#include <gnuradio/dsc/core/decoder.h>

namespace gr::dsc
{

class side_input
{
public:
    /* A "frame" may also be a picture of samples. */
    side_input(size_t frame_bits, int item_size)
        : d_queue((LEAD_BITS / frame_bits + 1) * frame_bits, item_size), d_frame_bits(frame_bits),
          d_soft(item_size == sizeof(float))
    {
    }

    static int item_size(bool soft) { return soft ? sizeof(float) : sizeof(uint8_t); }

    size_t push(const void *items, size_t count) { return d_queue.push(items, count); }
    bool has_room() const { return d_queue.room() > 0; }
    bool has_frame(size_t ahead = 0) const { return d_queue.size() >= (ahead + 1) * d_frame_bits; }
    bool has_surplus() const { return !d_queue.empty(); }

    const void *oldest() const { return d_queue.front(); }
    size_t oldest_count() const { return std::min(d_queue.size(), d_frame_bits); }

    /* Points `reception` at the side information of the frame `ahead` after the oldest. */
    void lend(dsc_reception &reception, gr::logger &log, size_t ahead = 0)
    {
        const size_t first = std::min(d_queue.size(), ahead * d_frame_bits);
        reception.side_count = std::min(d_queue.size() - first, d_frame_bits);
        if (d_soft) {
            reception.side_soft = static_cast<const float *>(d_queue.at(first));
            return;
        }
        reception.side_bits = static_cast<const uint8_t *>(d_queue.at(first));
        if (!d_has_warned_of_packing)
            d_has_warned_of_packing =
                warns_of_packed_side(reception.side_bits, reception.side_count, log);
    }

    /* Drops the oldest frame, of which the source filled `bits`. A short one ends a source, and
     * what follows it belongs to the next, as when both are played in a loop. */
    void finish_frame(uint64_t frame, size_t bits, gr::logger &log)
    {
        if (d_queue.size() < bits && !std::exchange(d_ran_out, true))
            log.warn("the side information is shorter than the source: it ends in frame {}", frame);
        if (bits < d_frame_bits)
            d_queue.pop_and_realign(bits);
        else
            d_queue.pop(d_frame_bits);
    }

    void finish_stream(gr::logger &log)
    {
        if (has_surplus())
            log.warn("the side information is longer than the source: the rest is not used");
    }

    void clear()
    {
        d_queue.clear();
        d_ran_out = false;
    }

private:
    /* When one source feeds both ends of a link, it stalls unless this queue takes all that the
     * transmitter reads before the oldest frame can be decoded. That is at least a link's window.
     */
    static constexpr size_t LEAD_BITS = 1 << 21;

    ring d_queue;
    size_t d_frame_bits;
    bool d_soft;
    bool d_ran_out = false;
    bool d_has_warned_of_packing = false;
};

} // namespace gr::dsc

#endif
