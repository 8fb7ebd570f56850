// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/station_runner.h"

namespace gr::dsc
{
namespace
{

/* A station must be stepped every few milliseconds, even if no samples come. */
constexpr double STEP_SECONDS = 0.005;
/* How soon a stop is seen, and how often progress is copied. */
constexpr double WORK_SECONDS = 0.05;
/* From a burst's leaving the block to its leaving a radio that was idle. The flowgraph must outlive
 * the last burst by this much. */
constexpr double RADIO_LATENCY_SECONDS = 0.25;

} // namespace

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

station_runner::station_runner(std::shared_ptr<dsc_station> station, sample_fifo &heard,
                               double sample_rate, station_hooks hooks)
    : d_station(std::move(station)), d_heard(heard), d_sample_rate(sample_rate),
      d_hooks(std::move(hooks))
{
    if (!d_station)
        throw std::invalid_argument("station is missing: make one, such as with "
                                    "dsc_station_create_sender()");
    if (!(sample_rate > 0))
        throw std::invalid_argument("sample_rate must be above 0");
    d_progress = station_progress::of(d_station.get());
}

void station_runner::start(std::function<void()> wake)
{
    stop();
    d_is_stopped = false;
    d_thread = std::thread([this, wake = std::move(wake)] { run(wake); });
}

void station_runner::stop()
{
    d_is_stopped = true;
    if (d_thread.joinable())
        d_thread.join();
}

void station_runner::halt()
{
    d_is_over = true;
    d_heard.close();
    const std::lock_guard once_idle(d_stepping);
}

station_progress station_runner::progress() const
{
    const std::lock_guard lock(d_mutex);
    return d_progress;
}

void station_runner::publish(const station_progress &now)
{
    const std::lock_guard lock(d_mutex);
    d_progress = now;
}

station_runner::samples station_runner::take_burst(double seconds)
{
    std::unique_lock lock(d_mutex);
    if (seconds > 0)
        d_burst_changed.wait_for(lock, std::chrono::duration<double>(seconds),
                                 [&] { return !d_burst.empty(); });
    d_burst_changed.notify_all();
    return std::exchange(d_burst, {});
}

void station_runner::run(const std::function<void()> &wake)
{
    while (!d_is_stopped && !d_is_over) {
        std::unique_lock lock(d_mutex);
        const bool has_room = d_burst_changed.wait_for(
            lock, std::chrono::duration<double>(WORK_SECONDS), [&] { return d_burst.empty(); });
        lock.unlock();
        if (has_room && !advance())
            d_is_over = true;
        wake();
    }
}

/* False once the transfer has ended. */
bool station_runner::advance()
{
    const std::lock_guard lock(d_stepping);
    if (d_is_over)
        return false;
    station_progress now = station_progress::of(d_station.get());
    try {
        if (!now.has_ended()) {
            publish(now);
            step_to_burst();
            return true;
        }
        if (seconds_now() < d_on_air_until + RADIO_LATENCY_SECONDS) {
            d_heard.pop(STEP_SECONDS);
            return true;
        }
    } catch (const std::exception &error) {
        now = station_progress::of(d_station.get());
        if (!now.has_ended()) {
            now.report.phase = DSC_FAILED;
            now.cause = error.what();
        }
    }
    end(now);
    return false;
}

/* Takes all that waits. A station that runs out of samples takes itself to be up to date, and would
 * give up on a reply that is still in the FIFO. */
void station_runner::receive(double seconds)
{
    d_received.clear();
    d_taken = 0;
    while (d_received.size() < sample_fifo::CAPACITY) {
        const auto chunk = d_heard.pop(d_received.empty() ? seconds : 0);
        if (!chunk)
            return;
        if (d_hooks.on_samples)
            d_hooks.on_samples(chunk->samples, chunk->follows_gap);
        d_received.insert(d_received.end(), chunk->samples.begin(), chunk->samples.end());
    }
}

void station_runner::step_to_burst()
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
        if (d_hooks.between_steps)
            d_hooks.between_steps(d_station.get());
    }
    if (!step.burst)
        return;
    if (d_hooks.set_gain && step.gain_db != d_gain_db)
        d_hooks.set_gain(d_gain_db = step.gain_db);
    d_on_air_until = std::max(d_on_air_until, seconds_now()) +
                     static_cast<double>(step.burst_samples) / d_sample_rate;
    const auto *burst = reinterpret_cast<const gr_complex *>(step.burst);
    const std::lock_guard lock(d_mutex);
    d_burst.assign(burst, burst + step.burst_samples);
    d_burst_changed.notify_all();
}

void station_runner::end(const station_progress &last)
{
    gr::logger log("dsc_station_block");
    d_heard.close();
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

} // namespace gr::dsc
