// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/air_emulator.h>

#include "blocks/base/core_calls.h"
#include "blocks/radio/chunk_source.h"
#include "blocks/radio/sample_fifo.h"
#include "sim/medium/medium.h"
#include "sim/medium/pacer.h"

#include <cmath>
#include <thread>

namespace gr::dsc
{

namespace
{

/* Like a neighbour's Wi-Fi: pulses of noise, in seconds, that fill 4% of the time. */
constexpr double PULSE_SECONDS = 400e-6, PULSE_PERIOD = 0.01;
/* A radio that leaves this many samples unread loses the next ones, as in an overflow. */
constexpr size_t LONGEST_BACKLOG = 1 << 21;

/* The medium on the wall clock. It has no thread: whichever block waits for it moves it on. */
class running_medium
{
public:
    running_medium(const dsc_medium_settings &settings, int radios)
        : d_settings(settings), d_medium(create(dsc_medium_create, dsc_medium_destroy, &settings)),
          d_pacer(dsc_pacer_of(settings.sample_rate)), d_unread(radios)
    {
        for (int port = 0; port < radios; port++)
            check(dsc_medium_open(d_medium.get(), port));
    }

    template <typename Change>
    void change(Change apply)
    {
        const std::lock_guard lock(d_mutex);
        dsc_medium_settings settings = d_settings;
        apply(settings);
        owned<dsc_medium> next = create(dsc_medium_create, dsc_medium_destroy, &settings);
        check(dsc_medium_take_over(next.get(), d_medium.get()));
        d_medium = std::move(next);
        d_settings = settings;
    }

    void set_path_gain_db(int one, int other, double gain_db)
    {
        const std::lock_guard lock(d_mutex);
        const auto is_radio = [&](int port) { return static_cast<size_t>(port) < d_unread.size(); };
        if (!is_radio(one) || !is_radio(other) || one == other)
            throw std::invalid_argument("a path joins two different radios, from 0 to " +
                                        std::to_string(d_unread.size() - 1));
        check(dsc_medium_set_path_gain(d_medium.get(), one, other, gain_db));
    }

    /* A burst is early, after a tick, also while the port's earlier bursts leave no room. */
    dsc_timed_outcome transmit(int port, const chunk_source::samples &burst,
                               std::optional<double> time)
    {
        std::unique_lock lock(d_mutex);
        const auto *samples = reinterpret_cast<const dsc_complex *>(burst.data());
        dsc_timed_outcome outcome = DSC_BURST_EARLY;
        if (time)
            outcome = dsc_medium_transmit_at(d_medium.get(), port, *time, samples, burst.size());
        else if (dsc_medium_transmit(d_medium.get(), port, samples, burst.size()))
            outcome = DSC_BURST_SENT;
        if (outcome == DSC_BURST_EARLY)
            tick(lock);
        return outcome;
    }

    chunk_source::samples receive(int port)
    {
        std::unique_lock lock(d_mutex);
        if (d_unread[port].empty())
            tick(lock);
        return std::exchange(d_unread[port], {});
    }

private:
    void tick(std::unique_lock<std::mutex> &lock)
    {
        const std::chrono::duration<double> wait(d_pacer.next_tick - seconds_now());
        lock.unlock();
        std::this_thread::sleep_for(wait);
        lock.lock();
        const size_t count = dsc_pacer_tick(&d_pacer, seconds_now());
        if (count == 0)
            return;
        int port = 0;
        for (chunk_source::samples &unread : d_unread) {
            const size_t held = unread.size();
            unread.resize(held + count);
            dsc_medium_listen(d_medium.get(), port++, count,
                              reinterpret_cast<dsc_complex *>(&unread[held]));
            if (held >= LONGEST_BACKLOG)
                unread.resize(held);
        }
        dsc_medium_advance(d_medium.get(), count);
    }

    std::mutex d_mutex;
    dsc_medium_settings d_settings;
    owned<dsc_medium> d_medium;
    dsc_pacer d_pacer;
    std::vector<chunk_source::samples> d_unread;
};

/* Puts each burst on the medium whole, at its tx_eob tag. One of silence is left out. */
class medium_sink : public sync_block
{
public:
    medium_sink(std::shared_ptr<running_medium> medium, int port)
        : sync_block("dsc_air_emulator", io_signature::make(1, 1, sizeof(gr_complex)),
                     io_signature::make(0, 0, 0)),
          d_medium(std::move(medium)), d_port(port)
    {
    }

    int work(int count, gr_vector_const_void_star &in, gr_vector_void_star &) override
    {
        std::vector<tag_t> ends;
        get_tags_in_window(ends, 0, 0, count, pmt::intern("tx_eob"));
        if (!ends.empty())
            count = static_cast<int>(ends[0].offset + 1 - nitems_read(0));
        if (d_burst.size() + count > DSC_MEDIUM_LONGEST_BURST) {
            d_logger->error("the emulator takes bursts of at most {:d} samples",
                            DSC_MEDIUM_LONGEST_BURST);
            return WORK_DONE;
        }
        if (d_burst.empty())
            d_time = tagged_time();
        const auto *samples = static_cast<const gr_complex *>(in[0]);
        d_burst.insert(d_burst.end(), samples, samples + count);
        if (ends.empty())
            return count;
        const bool is_silent =
            std::all_of(d_burst.begin(), d_burst.end(), [](gr_complex z) { return z == 0.0F; });
        const dsc_timed_outcome outcome =
            is_silent ? DSC_BURST_SENT : d_medium->transmit(d_port, d_burst, d_time);
        if (outcome == DSC_BURST_LATE && !d_was_late)
            d_logger->warn("radio {:d} drops bursts that are too late for their tx_time", d_port);
        d_was_late = outcome == DSC_BURST_LATE;
        const bool has_gone = outcome != DSC_BURST_EARLY;
        d_burst.resize(has_gone ? 0 : d_burst.size() - count);
        return has_gone ? count : 0;
    }

private:
    /* Of the next sample, in UHD's form: whole seconds and a fraction. */
    std::optional<double> tagged_time()
    {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, 1, pmt::intern("tx_time"));
        if (tags.empty())
            return {};
        try {
            return static_cast<double>(pmt::to_uint64(pmt::tuple_ref(tags[0].value, 0))) +
                   pmt::to_double(pmt::tuple_ref(tags[0].value, 1));
        } catch (const std::logic_error &) {
            d_logger->warn("a tx_time is not a tuple of seconds and a fraction, and is ignored");
            return {};
        }
    }

    const std::shared_ptr<running_medium> d_medium;
    const int d_port;
    chunk_source::samples d_burst;
    std::optional<double> d_time;
    bool d_was_late = false;
};

class air_emulator_impl : public air_emulator
{
public:
    air_emulator_impl(const std::shared_ptr<running_medium> &medium, int radios)
        : hier_block2("dsc_air_emulator", io_signature::make(radios, radios, sizeof(gr_complex)),
                      io_signature::make(radios, radios, sizeof(gr_complex))),
          d_medium(medium)
    {
        for (int port = 0; port < radios; port++) {
            connect(self(), port, gnuradio::make_block_sptr<medium_sink>(medium, port), 0);
            connect(gnuradio::make_block_sptr<chunk_source>(
                        "dsc_air_emulator", [medium, port] { return medium->receive(port); }),
                    0, self(), port);
        }
    }

    void set_snr_db(double snr_db) override
    {
        d_medium->change([&](dsc_medium_settings &air) { air.channel.snr_db = snr_db; });
    }

    void set_doppler_hz(double doppler_hz) override
    {
        d_medium->change([&](dsc_medium_settings &air) {
            air.channel.fading = doppler_hz != 0 ? DSC_RAYLEIGH : DSC_AWGN;
            air.channel.doppler = doppler_hz * air.sps / air.sample_rate;
        });
    }

    void set_interference_db(double interference_db) override
    {
        d_medium->change([&](dsc_medium_settings &air) {
            air.interference.pulses = {};
            if (interference_db > NO_INTERFERENCE_DB)
                air.interference.pulses = {interference_db, PULSE_SECONDS, PULSE_PERIOD};
        });
    }

    void set_path_gain_db(int one, int other, double gain_db) override
    {
        d_medium->set_path_gain_db(one, other, gain_db);
    }

private:
    const std::shared_ptr<running_medium> d_medium;
};

} // namespace

air_emulator::sptr air_emulator::make(double snr_db, double doppler_hz, double interference_db,
                                      double sample_rate, double sps, int64_t seed, int radios)
{
    if (radios < 2 || radios > DSC_MAX_SENDERS + 1)
        throw std::invalid_argument("radios must be from 2 to " +
                                    std::to_string(DSC_MAX_SENDERS + 1) + ", not " +
                                    std::to_string(radios));
    dsc_medium_settings settings{};
    settings.channel.snr_db = snr_db;
    settings.channel.seed = static_cast<uint64_t>(seed);
    settings.sps = sps;
    settings.sample_rate = sample_rate;
    settings.carrier_offset = DSC_MEDIUM_USUAL_OFFSET * sample_rate / sps;
    settings.clock_ppm = DSC_MEDIUM_USUAL_PPM;
    settings.latency = DSC_MEDIUM_USUAL_LATENCY;
    settings.echo_db = -std::numeric_limits<double>::infinity();
    auto block = gnuradio::make_block_sptr<air_emulator_impl>(
        std::make_shared<running_medium>(settings, radios), radios);
    block->set_doppler_hz(doppler_hz);
    block->set_interference_db(interference_db);
    return block;
}

} // namespace gr::dsc
