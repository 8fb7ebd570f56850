// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/sample_fifo.h"

namespace gr::dsc
{

namespace
{

/* Chunks are joined up to this length, since each costs a call into the core. */
constexpr size_t JOINED_SAMPLES = 1 << 16;
/* The longest that a full FIFO keeps the scheduler from looking for a stop. */
constexpr std::chrono::milliseconds WAIT_FOR_ROOM{5};

} // namespace

receive_fifo::receive_fifo(bool drops)
    : sync_block("dsc_receive_fifo", io_signature::make(1, 1, sizeof(gr_complex)),
                 io_signature::make(0, 0, 0)),
      sample_fifo(drops)
{
}

/* gr-uhd and gr-soapy tag the start and each overflow with rx_rate, and with rx_time if they can.
 */
sample_fifo::chunk sample_fifo::next_chunk(gr::block_detail &block, const gr_complex *samples,
                                           int count) const
{
    static const pmt::pmt_t RESTART = pmt::intern("rx_rate"), TIME = pmt::intern("rx_time");
    const uint64_t first = block.nitems_read(0);
    chunk next{{}, seconds_now(), d_has_dropped, {}};
    std::vector<tag_t> restarts, times;
    block.get_tags_in_range(restarts, 0, first, first + count, RESTART, 0);
    uint64_t end = first + count;
    for (const tag_t &tag : restarts) {
        if (tag.offset > first) {
            end = std::min(end, tag.offset);
        } else {
            next.follows_gap |= first > 0;
            block.get_tags_in_range(times, 0, first, first + 1, TIME, 0);
        }
    }
    next.samples.assign(samples, samples + (end - first));
    if (times.empty() || !pmt::is_tuple(times[0].value) || pmt::length(times[0].value) != 2)
        return next;
    const pmt::pmt_t whole = pmt::tuple_ref(times[0].value, 0),
                     fraction = pmt::tuple_ref(times[0].value, 1);
    if (pmt::is_uint64(whole) && pmt::is_real(fraction))
        next.device_time = static_cast<double>(pmt::to_uint64(whole)) + pmt::to_double(fraction);
    return next;
}

void sample_fifo::push(chunk next)
{
    d_held += next.samples.size();
    if (d_chunks.empty() || next.follows_gap || d_chunks.back().samples.size() >= JOINED_SAMPLES) {
        d_chunks.push_back(std::move(next));
    } else {
        chunk &last = d_chunks.back();
        last.samples.insert(last.samples.end(), next.samples.begin(), next.samples.end());
        last.arrived = next.arrived;
    }
    d_changed.notify_all();
}

int sample_fifo::take(gr::block_detail &block, const void *samples, int count)
{
    std::unique_lock lock(d_mutex);
    const auto can_go_on = [&] { return d_held < CAPACITY || d_is_closed; };
    if (d_drops && !can_go_on()) {
        d_has_dropped = true;
        return count;
    }
    if (!d_changed.wait_for(lock, WAIT_FOR_ROOM, can_go_on))
        return 0;
    if (d_is_closed)
        return gr::block::WORK_DONE;
    chunk next = next_chunk(block, static_cast<const gr_complex *>(samples), count);
    const auto taken = static_cast<int>(next.samples.size());
    d_has_dropped = false;
    push(std::move(next));
    return taken;
}

std::optional<sample_fifo::chunk> sample_fifo::pop(double seconds)
{
    std::unique_lock lock(d_mutex);
    if (!d_changed.wait_for(lock, std::chrono::duration<double>(seconds),
                            [&] { return !d_chunks.empty(); }))
        return {};
    chunk oldest = std::move(d_chunks.front());
    d_chunks.pop_front();
    d_held -= oldest.samples.size();
    d_changed.notify_all();
    return oldest;
}

void sample_fifo::close()
{
    const std::lock_guard lock(d_mutex);
    d_is_closed = true;
}

} // namespace gr::dsc
