// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/adaptive_transmitter.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/framed_block.h"
#include "blocks/base/packed_bytes.h"
#include "blocks/base/ring.h"
#include "blocks/link/link_messages.h"

#include <mutex>
#include <random>

namespace gr::dsc
{
namespace
{

std::chrono::microseconds duration_of(const char *name, double seconds)
{
    if (!(seconds >= 0 && seconds <= 3600))
        throw std::invalid_argument(std::string(name) + " must be from 0 to 3600 seconds");
    return std::chrono::microseconds(std::lround(seconds * 1e6));
}

/* Tells one run's tags and feedback from another's, even between processes. */
uint32_t draw_run()
{
    return std::random_device()();
}

class adaptive_transmitter_impl : public adaptive_transmitter, public framed_block
{
public:
    adaptive_transmitter_impl(long frame_bits, int in_flight, double timeout, double probe_interval,
                              long patience, dsc_link_scheme scheme)
        : gr::block("dsc_adaptive_transmitter", io_signature::make(1, 1, 1),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_make_sender([=] {
              return create(dsc_sender_create, dsc_sender_destroy, dsc_usual_form_of(scheme),
                            frame_bits, in_flight, patience);
          }),
          d_sender(d_make_sender()), d_bits(frame_bits, 1),
          d_timeout(duration_of("timeout", timeout)),
          d_probe_interval(duration_of("probe_interval", probe_interval)), d_patience(patience),
          d_scheme(scheme)
    {
        listen("feedback", [this](const dictionary &message) {
            const dsc_feedback feedback = read_feedback(message);
            if (message.count("run").value_or(d_run) != d_run) {
                d_from_other_runs++;
                return;
            }
            check(dsc_sender_hear(d_sender.get(), &feedback));
            d_last_activity = clock::now();
        });
        listen("mode", [this](const dictionary &message) {
            if (pmt::is_null(message.entries()))
                dsc_sender_release_mode(d_sender.get());
            else
                check(dsc_sender_force_mode(d_sender.get(), read_forced_mode(d_scheme, message)));
        });
    }

    counter_map counters() const override
    {
        const std::lock_guard lock(d_mutex);
        const dsc_sender_counts &counts = *dsc_sender_counts_of(d_sender.get());
        counter_map all{{"retransmissions", counts.retransmissions},
                        {"frames_acknowledged", counts.frames_acknowledged},
                        {"timeouts", counts.timeouts},
                        {"stale_feedback", counts.stale_feedback + d_from_other_runs},
                        {"malformed", d_malformed.total()},
                        {"gave_up", state() == DSC_SENDER_GAVE_UP},
                        {"finished", d_finished && !d_has_refused}};
        for (dsc_link_mode mode = 0; dsc_label_of_mode(d_scheme, mode); mode++) {
            all[dsc_label_of_mode(d_scheme, mode)->name] = counts.transmissions[mode];
            all["transmissions"] += counts.transmissions[mode];
            all["channel_symbols"] += counts.symbols[mode];
        }
        if (d_scheme != DSC_DSTTCM_LINK)
            return all;
        for (dsc_link_mode mode = 1; dsc_label_of_mode(DSC_NESTED_DSTTCM_LINK, mode); mode++) {
            all[dsc_label_of_mode(DSC_NESTED_DSTTCM_LINK, mode)->name] = counts.increments[mode];
            all["transmissions"] += counts.increments[mode];
            all["channel_symbols"] += counts.increment_symbols[mode];
        }
        return all;
    }

private:
    template <typename Handler>
    void listen(const char *port, Handler handle)
    {
        message_port_register_in(pmt::intern(port));
        set_msg_handler(pmt::intern(port), [this, handle](const pmt::pmt_t &message) {
            const std::lock_guard lock(d_mutex);
            d_malformed.attempt("a message", *d_logger, [&] { handle(dictionary(message)); });
        });
    }

    dsc_sender_state state() const { return dsc_sender_state_of(d_sender.get()); }

    void begin_run() override
    {
        const std::lock_guard lock(d_mutex);
        if (std::exchange(d_has_run, true)) {
            d_sender = d_make_sender();
            drop_messages("feedback");
        }
        d_run = draw_run();
        d_from_other_runs = 0;
        d_has_told_of_giving_up = d_has_refused = d_finished = false;
        d_bits.clear();
    }

    bool can_add_frame() const
    {
        const bool complete = d_bits.room() == 0 || (!d_bits.empty() && exhausted(0));
        return complete && dsc_sender_has_room(d_sender.get());
    }

    void take_input(const std::vector<arrivals> &inputs) override
    {
        if (d_has_refused)
            return;
        consume(0, static_cast<int>(d_bits.push(inputs[0].items, inputs[0].count)));
        if (!can_add_frame())
            return;
        const std::lock_guard lock(d_mutex);
        d_has_refused = refuses_packed(d_bits.front(), d_bits.size(), *d_logger);
        if (!d_has_refused)
            dsc_sender_add(d_sender.get(), static_cast<const uint8_t *>(d_bits.front()),
                           d_bits.size());
        d_bits.clear();
    }

    bool can_take_input() override
    {
        return (!d_has_refused && d_bits.room() > 0 && waiting(0) > 0) || can_add_frame();
    }

    /* Waiting starts when the last symbol has left, which a slow consumer may put off. */
    clock::time_point wake_up_time() override
    {
        if (state() == DSC_SENDER_IDLE)
            return framed_block::wake_up_time();
        if (std::exchange(d_sending, false))
            d_last_activity = clock::now();
        return d_last_activity + (state() == DSC_SENDER_PROBING ? d_probe_interval : d_timeout);
    }

    int needs() override
    {
        switch (state()) {
        case DSC_SENDER_GAVE_UP:
            return d_has_told_of_giving_up ? FINISHED : NOTHING;
        case DSC_SENDER_IDLE:
            return d_has_refused || (d_bits.empty() && exhausted(0)) ? FINISHED : 0;
        case DSC_SENDER_READY:
            return NOTHING;
        default:
            return wake_up_time() <= clock::now() ? NOTHING : MESSAGE;
        }
    }

    void next_frame() override
    {
        const std::lock_guard lock(d_mutex);
        if (state() == DSC_SENDER_GAVE_UP) {
            static constexpr dsc_complex silence{0, 0};
            send_frame(&silence, 1, describe_giving_up());
            d_has_told_of_giving_up = true;
            return;
        }
        if (state() == DSC_SENDER_WAITING)
            dsc_sender_time_out(d_sender.get());
        dsc_header header{};
        const dsc_complex *symbols = nullptr;
        const size_t count = dsc_sender_transmit(d_sender.get(), &header, &symbols);
        send_frame(symbols, count, describe(header).set("symbols", count).set("run", d_run));
        d_sending = true;
    }

    void finish() override
    {
        d_finished = true;
        if (state() == DSC_SENDER_GAVE_UP)
            d_logger->error("giving up: {} transmissions in a row got no frame acknowledged",
                            d_patience);
    }

    const std::function<owned<dsc_sender>()> d_make_sender;
    mutable std::mutex d_mutex; /* only the block's thread changes the sender */
    owned<dsc_sender> d_sender;
    ring d_bits;
    const std::chrono::microseconds d_timeout;
    const std::chrono::microseconds d_probe_interval;
    const long d_patience;
    const dsc_link_scheme d_scheme;
    clock::time_point d_last_activity;
    bool d_sending = false;
    bool d_has_run = false;
    bool d_has_told_of_giving_up = false;
    std::atomic<bool> d_finished = false;
    uint32_t d_run = 0;
    uint64_t d_from_other_runs = 0;
    malformed_count d_malformed;
    bool d_has_refused = false; /* its input, which then counts as having ended */
};

} // namespace

adaptive_transmitter::sptr adaptive_transmitter::make(long frame_bits, int in_flight,
                                                      double timeout, double probe_interval,
                                                      long patience, const std::string &scheme)
{
    return gnuradio::make_block_sptr<adaptive_transmitter_impl>(
        frame_bits, in_flight, timeout, probe_interval, patience, link_scheme_named(scheme));
}

} // namespace gr::dsc
