/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Steps a station on the wall clock in a thread of its own, from the FIFO's samples to bursts. */
#ifndef DSC_BLOCKS_STATION_RUNNER_H
#define DSC_BLOCKS_STATION_RUNNER_H

#include <gnuradio/dsc/station_block.h>

#include "blocks/radio/sample_fifo.h"

#include <atomic>
#include <thread>

namespace gr::dsc
{

class station_runner
{
public:
    using samples = std::vector<gr_complex>;

    station_runner(std::shared_ptr<dsc_station> station, sample_fifo &heard, double sample_rate,
                   station_hooks hooks);
    station_runner(const station_runner &) = delete;
    ~station_runner() { stop(); }

    /* `wake` is called with each burst, at the end, and otherwise some twenty times a second. */
    void start(std::function<void()> wake);
    void stop();
    void halt();

    station_progress progress() const;
    samples take_burst(double seconds); /* empty if there is none after so long */
    bool is_over() const { return d_is_over; }

private:
    void run(const std::function<void()> &wake);
    bool advance();
    void receive(double seconds);
    void step_to_burst();
    void end(const station_progress &last);
    void publish(const station_progress &now);

    const std::shared_ptr<dsc_station> d_station;
    sample_fifo &d_heard;
    const double d_sample_rate;
    const station_hooks d_hooks;
    samples d_received;
    size_t d_taken = 0;
    bool d_is_busy = true;
    double d_gain_db = 0, d_on_air_until = 0;
    std::thread d_thread;
    std::atomic<bool> d_is_stopped{false}, d_is_over{false};
    std::recursive_mutex d_stepping; /* a hook may halt the block */
    mutable std::mutex d_mutex;      /* guards the next three */
    std::condition_variable d_burst_changed;
    samples d_burst;
    station_progress d_progress;
};

} // namespace gr::dsc

#endif
