// SPDX-License-Identifier: GPL-3.0-or-later
/* Frames that are decoded side by side, and leave in the order in which they came. */
#ifndef DSC_BLOCKS_DECODING_QUEUE_H
#define DSC_BLOCKS_DECODING_QUEUE_H

#include "base/thread_pool.h"
#include "blocks/base/reconfigurable.h"
#include "blocks/coding/received_frame.h"

#include <gnuradio/dsc/code.h>

#include <atomic>
#include <deque>

namespace gr::dsc
{

class decoding_queue
{
public:
    struct decoded {
        uint64_t frame;
        size_t count, side_count; /* of the source's bits */
        std::vector<uint8_t> bits;
        std::vector<float> posterior; /* empty unless it was asked for */
        dsc_report report;
    };

    /* It takes frames of the same kind and length as `like`. */
    decoding_queue(const code::sptr &code, const dsc_decoder_settings &settings, int threads,
                   const received_frame &like);

    /* From any thread. It holds for every frame after the oldest, whatever the number of workers.
     */
    template <typename Value>
    void change(Value dsc_decoder_settings::*setting, Value value)
    {
        for (decoder &each : d_decoders)
            each.change(setting, value);
        d_changes++;
    }

    bool empty() const { return d_count == 0; }
    bool has_room() const { return d_count < d_jobs.size(); }
    bool oldest_is_done() const;

    /* `reception` points into `received`, which is given other memory. With `may_be_padded`, a
     * frame that fails is tried again as one that ends where its side information does. */
    void push(uint64_t frame, received_frame &received, const dsc_reception &reception,
              bool may_be_padded, bool with_posterior);
    /* Waits for the oldest, which stays as it is until the next push(). */
    const decoded &pop();

private:
    using decoder = reconfigurable<dsc_decoder, dsc_decoder_settings, dsc_check_decoder_settings,
                                   dsc_decoder_configure>;

    struct job {
        decoding_queue *queue;
        dsc_task task;
        received_frame received{0};
        std::vector<uint8_t> side_bits;
        std::vector<float> side_soft;
        dsc_reception reception;
        bool may_be_padded;
        uint64_t changes; /* of the settings, when it was pushed */
        std::vector<uint8_t> bits_if_padded;
        std::vector<float> posterior_if_padded;
        decoded result;
    };

    static void decode(void *context, size_t worker);

    code::sptr d_code;
    std::deque<decoder> d_decoders; /* for each worker */
    std::vector<job> d_jobs;        /* a ring */
    size_t d_oldest = 0, d_count = 0;
    std::atomic<uint64_t> d_changes = 0;
    bool d_oldest_is_stale = false;
    owned<dsc_thread_pool> d_thread_pool{
        nullptr, dsc_thread_pool_destroy}; /* last, so that it stops first */
};

} // namespace gr::dsc

#endif
