// SPDX-License-Identifier: GPL-3.0-or-later
/* Takes a radio's samples in a thread of its own, so that it does not overflow during decoding. */
#ifndef DSC_BLOCKS_RECEIVE_FIFO_H
#define DSC_BLOCKS_RECEIVE_FIFO_H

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

class DSC_EXPORT receive_fifo : public gr::sync_block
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
    explicit receive_fifo(bool drops);

    /* The oldest, waiting up to so long for one. */
    std::optional<chunk> pop(double seconds);
    void close(); /* ends the block */

    int work(int count, gr_vector_const_void_star &in, gr_vector_void_star &) override;

private:
    chunk next_chunk(const gr_complex *samples, int count);
    void push(chunk next);

    const bool d_drops;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::deque<chunk> d_chunks;
    size_t d_held = 0;
    bool d_has_dropped = false, d_is_closed = false;
};

} // namespace gr::dsc

#endif
