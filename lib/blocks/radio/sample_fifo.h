// SPDX-License-Identifier: GPL-3.0-or-later
/* Holds a radio's samples for another thread, so that the radio does not overflow during decoding.
 */
#ifndef DSC_BLOCKS_SAMPLE_FIFO_H
#define DSC_BLOCKS_SAMPLE_FIFO_H

#include <gnuradio/block_detail.h>
#include <gnuradio/dsc/core/status.h>
#include <gnuradio/sync_block.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

namespace gr::dsc
{

/* On the clock that Python calls monotonic. */
inline double seconds_now()
{
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now.time_since_epoch()).count();
}

class DSC_EXPORT sample_fifo
{
public:
    static constexpr size_t CAPACITY = 1 << 23; /* samples: 8 s at the usual rate, in 64 MB */

    /* Samples with no gap among them. */
    struct chunk {
        std::vector<gr_complex> samples;
        double arrived; /* seconds_now() of the last */
        bool follows_gap;
        std::optional<double> device_time; /* of the first, at the start and after a gap */
    };

    /* When it is full it makes the radio wait, or with `drops` leaves a gap. */
    explicit sample_fifo(bool drops) : d_drops(drops) {}

    /* The oldest, waiting up to so long for one. */
    std::optional<chunk> pop(double seconds);
    void close();

    /* From a block's first input. Returns how many it took, or WORK_DONE once it is closed. */
    int take(gr::block_detail &block, const void *samples, int count);

private:
    chunk next_chunk(gr::block_detail &block, const gr_complex *samples, int count) const;
    void push(chunk next);

    const bool d_drops;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<chunk> d_chunks;
    size_t d_held = 0;
    bool d_has_dropped = false, d_is_closed = false;
};

/* The same as a sink. */
class DSC_EXPORT receive_fifo : public gr::sync_block, public sample_fifo
{
public:
    explicit receive_fifo(bool drops);

    int work(int count, gr_vector_const_void_star &in, gr_vector_void_star &) override
    {
        return take(*detail(), in[0], count);
    }
};

} // namespace gr::dsc

#endif
