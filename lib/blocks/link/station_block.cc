// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/station_block.h>

#include "blocks/radio/chunk_source.h"
#include "blocks/radio/receive_fifo.h"

#include <atomic>

namespace gr::dsc
{

station_progress station_progress::of(const dsc_progress_report &report)
{
    station_progress kept{report, report.cause, {}};
    kept.report.cause = "";
    return kept;
}

station_progress station_progress::of(const dsc_station *station)
{
    station_progress all = of(*dsc_station_progress(station));
    for (int address = 1; const auto *one = dsc_station_progress_from(station, address); address++)
        all.senders.push_back(of(*one));
    return all;
}

namespace
{

/* A station must be stepped every few milliseconds, even if no samples come. */
constexpr double STEP_SECONDS = 0.005;
/* How soon the scheduler can look for a stop. A return to it costs more than many steps. */
constexpr double WORK_SECONDS = 0.05;
/* From a burst's leaving the block to its leaving a radio that was idle. The flowgraph must outlive
 * the last burst by this much. */
constexpr double RADIO_LATENCY_SECONDS = 0.25;

/* Steps a station on the wall clock, from the FIFO's samples to bursts. */
class station_runner
{
public:
    station_runner(std::shared_ptr<dsc_station> station, double sample_rate, station_hooks hooks)
        : d_station(std::move(station)), d_sample_rate(sample_rate), d_hooks(std::move(hooks)),
          d_progress(station_progress::of(d_station.get()))
    {
    }

    const std::shared_ptr<receive_fifo> fifo = gnuradio::make_block_sptr<receive_fifo>(false);

    station_progress progress() const
    {
        const std::lock_guard lock(d_mutex);
        return d_progress;
    }

    void halt()
    {
        d_is_halted = true;
        fifo->close();
        const std::lock_guard once_idle(d_stepping);
    }

    std::optional<chunk_source::samples> next_burst()
    {
        const std::lock_guard lock(d_stepping);
        if (d_is_halted || progress().has_ended())
            return {};
        station_progress now = station_progress::of(d_station.get());
        try {
            if (!now.has_ended()) {
                publish(now);
                return step_to_burst();
            }
            if (seconds_now() < d_on_air_until + RADIO_LATENCY_SECONDS) {
                fifo->pop(STEP_SECONDS);
                return chunk_source::samples{};
            }
        } catch (const std::exception &error) { /* which would hang the flowgraph */
            now = station_progress::of(d_station.get());
            if (!now.has_ended()) {
                now.report.phase = DSC_FAILED;
                now.cause = error.what();
            }
        }
        end(now);
        return {};
    }

private:
    void publish(const station_progress &now)
    {
        const std::lock_guard lock(d_mutex);
        d_progress = now;
    }

    /* Takes all that waits. A station that runs out of samples takes itself to be up to date, and
     * would give up on a reply that is still in the FIFO. */
    void receive(double seconds)
    {
        d_received.clear();
        d_taken = 0;
        while (d_received.size() < receive_fifo::CAPACITY) {
            const auto chunk = fifo->pop(d_received.empty() ? seconds : 0);
            if (!chunk)
                return;
            if (d_hooks.on_samples)
                d_hooks.on_samples(chunk->samples, chunk->follows_gap);
            d_received.insert(d_received.end(), chunk->samples.begin(), chunk->samples.end());
        }
    }

    chunk_source::samples step_to_burst()
    {
        const double deadline = seconds_now() + WORK_SECONDS;
        dsc_step step{};
        while (!step.burst && seconds_now() < deadline &&
               dsc_station_progress(d_station.get())->phase < DSC_SUCCEEDED) {
            if (d_taken == d_received.size())
                receive(d_is_busy ? 0 : STEP_SECONDS);
            step = dsc_station_step(d_station.get(), seconds_now(),
                                    reinterpret_cast<dsc_complex *>(d_received.data() + d_taken),
                                    d_received.size() - d_taken);
            d_taken += step.taken;
            d_is_busy = step.is_busy;
        }
        const size_t count = step.burst ? step.burst_samples : 0;
        if (step.burst && d_hooks.set_gain && step.gain_db != d_gain_db)
            d_hooks.set_gain(d_gain_db = step.gain_db);
        d_on_air_until =
            std::max(d_on_air_until, seconds_now()) + static_cast<double>(count) / d_sample_rate;
        const auto *burst = reinterpret_cast<const gr_complex *>(step.burst);
        return {burst, burst + count};
    }

    void end(const station_progress &last)
    {
        gr::logger log("dsc_station_block");
        fifo->close();
        try {
            if (d_hooks.on_end)
                d_hooks.on_end(last);
            else if (last.report.phase == DSC_FAILED)
                log.error("{:s}", last.cause);
        } catch (const std::exception &error) { /* the transfer's outcome stands */
            log.error("{:s}", error.what());
        }
        publish(last);
    }

    const std::shared_ptr<dsc_station> d_station;
    const double d_sample_rate;
    const station_hooks d_hooks;
    std::vector<gr_complex> d_received;
    size_t d_taken = 0;
    bool d_is_busy = true;
    double d_gain_db = 0, d_on_air_until = 0;
    std::atomic<bool> d_is_halted{false};
    std::recursive_mutex d_stepping; /* a hook may halt the block */
    mutable std::mutex d_mutex;      /* guards the progress alone */
    station_progress d_progress;
};

/* A sink and a source with no edge between them, since a flowgraph may hold no loop. */
class station_block_impl : public station_block
{
public:
    station_block_impl(const std::shared_ptr<station_runner> &runner, const std::string &length_tag)
        : hier_block2("dsc_station_block", io_signature::make(1, 1, sizeof(gr_complex)),
                      io_signature::make(1, 1, sizeof(gr_complex))),
          d_runner(runner)
    {
        connect(self(), 0, runner->fifo, 0);
        connect(gnuradio::make_block_sptr<burst_source>([runner] { return runner->next_burst(); },
                                                        length_tag),
                0, self(), 0);
    }

    station_progress progress() const override { return d_runner->progress(); }
    void halt() override { d_runner->halt(); }

private:
    const std::shared_ptr<station_runner> d_runner;
};

} // namespace

station_block::sptr station_block::make(std::shared_ptr<dsc_station> station, double sample_rate,
                                        const std::string &length_tag, station_hooks hooks)
{
    if (!station)
        throw std::invalid_argument("station is missing: make one, such as with "
                                    "dsc_station_create_sender()");
    if (!(sample_rate > 0))
        throw std::invalid_argument("sample_rate must be above 0");
    return gnuradio::make_block_sptr<station_block_impl>(
        std::make_shared<station_runner>(std::move(station), sample_rate, std::move(hooks)),
        length_tag);
}

} // namespace gr::dsc
