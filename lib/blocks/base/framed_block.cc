// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/framed_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cstring>
#include <thread>

namespace gr::dsc
{

namespace
{

/* The scheduler ends a block only once its output is full, which for one that waits may be long. */
bool is_read(const gr::block &block)
{
    const block_detail_sptr detail = block.detail();
    for (int port = 0; port < detail->noutputs(); port++) {
        const buffer_sptr output = detail->output(port);
        for (size_t i = 0; i < output->nreaders(); i++) {
            const block_sptr reader = output->reader(i)->link();
            if (!reader->detail()->done() && is_read(*reader))
                return true;
        }
    }
    return detail->noutputs() == 0;
}

} // namespace

framed_block::framed_block()
{
    set_tag_propagation_policy(TPP_DONT);
}

bool framed_block::start()
{
    /* unlock() also calls this. The streams are new there too if GNU Radio has emptied them. */
    bool new_streams = true;
    for (int port = 0; port < connected_inputs(); port++)
        new_streams = new_streams && nitems_read(port) == 0;
    if (new_streams) {
        d_unsent = 0;
        begin_run();
    }
    return true;
}

void framed_block::drop_messages(const char *port)
{
    while (delete_head_nowait(pmt::intern(port))) {
    }
}

size_t framed_block::waiting(int port) const
{
    const buffer_reader_sptr reader = detail()->input(port);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return reader->items_available();
}

bool framed_block::exhausted(int port) const
{
    const buffer_reader_sptr reader = detail()->input(port);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return reader->done() && reader->buffer()->link()->detail()->done() &&
           reader->items_available() == 0;
}

/* A buffer is marked done when any of its readers is, though its writer may go on. */
bool framed_block::scheduler_would_end_us(int port) const
{
    const buffer_reader_sptr reader = detail()->input(port);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return reader->done();
}

/* The scheduler cannot wait for a message or a time, so the block returns to it again and again.
 * Each nap is a small part of the wait so far, which costs little in either delay or work. It is no
 * interruption point: one within general_work() leaves the buffers locked after unlock(). */
void framed_block::doze()
{
    using namespace std::chrono_literals;
    const clock::time_point now = clock::now();
    const clock::duration nap = std::min<clock::duration>((now - d_last_busy) / 16, 2ms);
    std::this_thread::sleep_until(std::min(now + nap, wake_up_time()));
}

int framed_block::connected_inputs() const
{
    return detail()->ninputs();
}

int framed_block::connected_outputs() const
{
    return detail()->noutputs();
}

/* The scheduler ends a block that asks for items from an exhausted input, and spins one that asks
 * for none and does nothing. So ask for one item only when there is nothing else to do. */
void framed_block::forecast(int /*noutput_items*/, gr_vector_int &required)
{
    std::fill(required.begin(), required.end(), 0);
    if (d_unsent > 0 || can_take_input())
        return;
    const int port = needs();
    if (port >= 0 && !scheduler_would_end_us(port))
        required[port] = 1;
}

int framed_block::general_work(int noutput_items, gr_vector_int &ninput_items,
                               gr_vector_const_void_star &input_items,
                               gr_vector_void_star &output_items)
{
    d_inputs.resize(input_items.size());
    d_input_starts.resize(input_items.size());
    for (size_t port = 0; port < d_inputs.size(); port++) {
        d_inputs[port] = {input_items[port], static_cast<size_t>(ninput_items[port])};
        d_input_starts[port] = nitems_read(port);
    }
    const bool idle = !can_take_input();
    take_input(d_inputs);

    if (d_unsent == 0) {
        const int needed = needs();
        if (needed == FINISHED) {
            finish();
            return WORK_DONE;
        }
        if (!is_read(*this))
            return WORK_DONE;
        if (needed == NOTHING)
            next_frame();
        else if (idle && (needed == MESSAGE || scheduler_would_end_us(needed)))
            doze();
    }
    if (!idle || d_unsent > 0)
        d_last_busy = clock::now();
    work_on(output_items, noutput_items, d_last_busy + batch_time());
    return WORK_CALLED_PRODUCE;
}

/* Hands over what there is, and until that time does whatever needs no waiting. */
void framed_block::work_on(gr_vector_void_star outputs, size_t room, clock::time_point until)
{
    for (;;) {
        room -= hand_over(outputs, room);
        if (d_unsent > 0 || clock::now() >= until)
            return;
        bool has_taken = false;
        for (size_t port = 0; port < d_inputs.size(); port++) {
            const uint64_t taken =
                nitems_read(port) - std::exchange(d_input_starts[port], nitems_read(port));
            arrivals &rest = d_inputs[port];
            rest.items = static_cast<const uint8_t *>(rest.items) +
                         taken * input_signature()->sizeof_stream_item(static_cast<int>(port));
            rest.count -= taken;
            has_taken |= taken > 0;
        }
        take_input(d_inputs);
        if (needs() == NOTHING)
            next_frame();
        else if (!has_taken && nitems_read(0) == d_input_starts[0])
            return;
    }
}

void framed_block::send(const void *items, size_t count, const void *second_output)
{
    d_frame_items = {items, second_output};
    d_sent = 0;
    d_unsent = count;
}

void framed_block::send_frame(const void *items, size_t count, const dictionary &tag,
                              const void *second_output)
{
    send(items, count, second_output);
    add_item_tag(0, nitems_written(0), frame_tag_key(), tag.entries(), alias_pmt());
}

size_t framed_block::hand_over(gr_vector_void_star &outputs, size_t room)
{
    const size_t count = std::min(room, d_unsent);
    for (size_t port = 0; count > 0 && port < outputs.size(); port++) {
        const size_t item_size = output_signature()->sizeof_stream_item(static_cast<int>(port));
        std::memcpy(outputs[port],
                    static_cast<const uint8_t *>(d_frame_items[port]) + d_sent * item_size,
                    count * item_size);
        outputs[port] = static_cast<uint8_t *>(outputs[port]) + count * item_size;
        produce(static_cast<int>(port), static_cast<int>(count));
    }
    d_sent += count;
    d_unsent -= count;
    return count;
}

size_t framed_block::read_up_to_next_tag(size_t count,
                                         const std::function<void(const dictionary &)> &read,
                                         int port)
{
    if (count == 0)
        return 0;
    const uint64_t first = nitems_read(port);
    get_tags_in_range(d_tags, port, first, first + count, frame_tag_key());
    auto tag = d_tags.begin();
    while (tag != d_tags.end() && tag->offset == first)
        ++tag;
    if (tag != d_tags.begin())
        read(dictionary(std::prev(tag)->value));
    return tag == d_tags.end() ? count : tag->offset - first;
}

} // namespace gr::dsc
