/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the link blocks share. The first input is what the radio hears, and the first output the
 * bursts. It only moves items, so that neither decoding nor a slow neighbour holds up the radio. */
#ifndef DSC_BLOCKS_LINK_END_BLOCK_H
#define DSC_BLOCKS_LINK_END_BLOCK_H

#include "blocks/link/station_runner.h"

#include <gnuradio/dsc/link_end.h>

namespace gr::dsc
{

class link_end_block : virtual public link_end
{
public:
    station_progress progress() const override { return d_runner.progress(); }

    bool start() override;
    bool stop() override;
    void forecast(int, gr_vector_int &required) override;
    int general_work(int room, gr_vector_int &counts, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override;

protected:
    link_end_block(std::shared_ptr<dsc_station> station, double sample_rate, std::string length_tag,
                   station_hooks hooks);

    /* Consumes and produces on the further ports. True if that moved anything. */
    virtual bool move_data(int /*room*/, const gr_vector_int & /*counts*/,
                           const gr_vector_const_void_star & /*in*/, gr_vector_void_star & /*out*/)
    {
        return false;
    }
    /* True while there is output that must leave before the block ends. */
    virtual bool holds_data() { return false; }

    /* From any thread: has general_work() called soon. */
    void wake();
    bool is_exhausted(int port) const;

private:
    int send_burst(int room, void *out);

    const std::string d_length_tag;
    station_runner::samples d_burst;
    size_t d_sent = 0;
    std::atomic<bool> d_is_woken{true};
    uint64_t d_further_items = 0; /* that the second input had been given at the last call */
    std::mutex d_mutex;           /* guards the next */
    gr::block_detail_sptr d_running;
    sample_fifo d_heard{false};
    station_runner d_runner;
};

/* The core's settings, which point into `given`. */
dsc_station_settings settings_of(const link_end_settings &given);

} // namespace gr::dsc

#endif
