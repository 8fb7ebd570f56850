// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/link_end_block.h"

#include "blocks/radio/chunk_source.h"

#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <random>

namespace gr::dsc
{

link_end_block::link_end_block(std::shared_ptr<dsc_station> station, double sample_rate,
                               std::string length_tag, station_hooks hooks)
    : d_length_tag(std::move(length_tag)), d_burst(FIRST_BURST_SAMPLES),
      d_runner(std::move(station), d_heard, sample_rate, std::move(hooks))
{
    const std::string level = log_level();
    set_log_level("warn");          /* or the next call logs itself */
    set_min_output_buffer(1 << 17); /* so that a usual burst leaves in a few calls */
    set_log_level(level);
    set_tag_propagation_policy(TPP_DONT);
}

bool link_end_block::start()
{
    {
        const std::lock_guard lock(d_mutex);
        d_running = detail();
    }
    d_runner.start([this] { wake(); });
    return true;
}

bool link_end_block::stop()
{
    d_runner.stop();
    const std::lock_guard lock(d_mutex);
    d_running.reset();
    return true;
}

void link_end_block::wake()
{
    d_is_woken = true;
    const std::lock_guard lock(d_mutex);
    if (d_running)
        d_running->d_tpb.notify_msg();
}

bool link_end_block::is_exhausted(int port) const
{
    const buffer_reader_sptr input = detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() && input->items_available() == 0;
}

/* It waits for samples only if it has nothing else to do. */
void link_end_block::forecast(int, gr_vector_int &required)
{
    std::fill(required.begin(), required.end(), 0);
    if (required.size() > 1) {
        const buffer_reader_sptr further = detail()->input(1);
        const gr::thread::scoped_lock lock(*further->mutex());
        const uint64_t given = further->buffer()->nitems_written() + further->done();
        if (std::exchange(d_further_items, given) != given)
            d_is_woken = true;
    }
    required[0] = !d_is_woken && d_sent == d_burst.size() && !is_exhausted(0);
}

int link_end_block::send_burst(int room, void *out)
{
    if (d_sent == d_burst.size()) {
        d_burst = d_runner.take_burst(0);
        d_sent = 0;
    }
    if (d_sent == 0 && !d_burst.empty())
        tag_burst(*detail(), d_burst.size(), d_length_tag);
    const size_t count = std::min<size_t>(room, d_burst.size() - d_sent);
    std::copy_n(d_burst.data() + d_sent, count, static_cast<gr_complex *>(out));
    d_sent += count;
    return static_cast<int>(count);
}

int link_end_block::general_work(int room, gr_vector_int &counts, gr_vector_const_void_star &in,
                                 gr_vector_void_star &out)
{
    d_is_woken = false;
    if (d_runner.is_over() && d_sent == d_burst.size() && !holds_data())
        return WORK_DONE;
    const int sent = send_burst(room, out[0]);
    produce(0, sent);
    const int heard = counts[0] > 0 ? d_heard.take(*detail(), in[0], counts[0]) : 0;
    consume(0, heard == WORK_DONE ? counts[0] : heard);
    if (move_data(room, counts, in, out) || sent > 0)
        d_is_woken = true;
    else if (counts[0] == 0 && is_exhausted(0)) /* the scheduler would end it rather than wait */
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return WORK_CALLED_PRODUCE;
}

dsc_station_settings settings_of(const link_end_settings &given)
{
    dsc_station_settings settings = dsc_station_defaults();
    settings.sps = given.symbol_rate != 0 ? given.sample_rate / given.symbol_rate : given.sps;
    settings.sample_rate = given.sample_rate;
    settings.amplitude = given.amplitude;
    settings.timeout = given.timeout;
    settings.seed = std::random_device()();
    settings.key = given.key.empty() ? nullptr : given.key.c_str();
    return settings;
}

} // namespace gr::dsc
