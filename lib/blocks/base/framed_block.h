// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of blocks that keep their own frames.
 *
 * A frame may be larger than any scheduler buffer, so input is copied as it arrives and output is
 * handed over as room appears. The block sleeps while it can do nothing, and outlives the end of
 * its inputs until it has sent what it holds. */
#ifndef DSC_BLOCKS_FRAMED_BLOCK_H
#define DSC_BLOCKS_FRAMED_BLOCK_H

#include "blocks/base/dictionary.h"

#include <gnuradio/block.h>

#include <array>
#include <chrono>

namespace gr::dsc
{

class framed_block : virtual public gr::block
{
public:
    bool start() final;
    void forecast(int noutput_items, gr_vector_int &required) final;
    int general_work(int noutput_items, gr_vector_int &ninput_items,
                     gr_vector_const_void_star &input_items,
                     gr_vector_void_star &output_items) final;

protected:
    /* What has arrived at one port and is not yet consumed. */
    struct arrivals {
        const void *items;
        size_t count;
    };

    /* What a block needs before it can go on: a port's number, or one of these. */
    static constexpr int NOTHING = -1;
    static constexpr int FINISHED = -2;
    static constexpr int MESSAGE = -3; /* or another thread, or that wake_up_time() passes */

    using clock = std::chrono::steady_clock;

    framed_block();

    /* Consumes what there is room for. */
    virtual void take_input(const std::vector<arrivals> &inputs) = 0;
    /* Whether take_input() would find something to take now. */
    virtual bool can_take_input() = 0;
    virtual int needs() = 0;
    /* Called when the block needs NOTHING and the previous frame has left. */
    virtual void next_frame() = 0;
    virtual clock::time_point wake_up_time() { return clock::now() + std::chrono::seconds(1); }
    /* Waking the neighbours costs as much as a short frame. A block that takes no messages may go
     * on to further frames for this long, before it lets the scheduler do that. */
    virtual clock::duration batch_time() const { return {}; }
    /* A run begins with new streams, so what is left of the last one must go. */
    virtual void begin_run() = 0;
    /* Called once, when the block has FINISHED. */
    virtual void finish() {}

    /* The items must stay as they are until next_frame() is called again. */
    void send(const void *items, size_t count, const void *second_output = nullptr);
    void send_frame(const void *items, size_t count, const dictionary &tag,
                    const void *second_output = nullptr);

    /* A queue keeps its messages across stop() and start(). */
    void drop_messages(const char *port);

    size_t waiting(int port) const;
    bool exhausted(int port) const;
    int connected_inputs() const;
    int connected_outputs() const;

    /* Offers `read` a `dsc_frame` tag on the next item of a port, and returns how many of `count`
     * items come before the tag after that. */
    size_t read_up_to_next_tag(size_t count, const std::function<void(const dictionary &)> &read,
                               int port = 0);

private:
    bool scheduler_would_end_us(int port) const;
    void doze();
    void work_on(gr_vector_void_star outputs, size_t room, clock::time_point until);
    size_t hand_over(gr_vector_void_star &outputs, size_t room);

    std::vector<arrivals> d_inputs;
    std::vector<uint64_t> d_input_starts; /* the numbers of their first items */
    std::vector<tag_t> d_tags;
    std::array<const void *, 2> d_frame_items{};
    size_t d_sent = 0;
    size_t d_unsent = 0;
    clock::time_point d_last_busy;
};

} // namespace gr::dsc

#endif
