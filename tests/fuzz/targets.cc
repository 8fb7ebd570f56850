// SPDX-License-Identifier: GPL-3.0-or-later
#include "targets.h"

#include "../unit/air.h"

#include <array>

namespace
{

dsc_header_word any_word(fuzz_input &input)
{
    dsc_header_word word{};
    const auto packed = input.any<std::array<uint8_t, (DSC_HEADER_BITS + 7) / 8>>();
    for (int i = 0; i < DSC_HEADER_BITS; i++)
        word.bits[i] = packed[i / 8] >> i % 8 & 1;
    word.bits[2] ^= 1; /* so that zeros are this version */
    return word;
}

void append_any_samples(fuzz_input &input, size_t count, samples &to)
{
    samples pattern(1 + input.below(4));
    for (dsc_complex &value : pattern)
        value = input.flag() ? input.any<dsc_complex>() : dsc_turned(input.below(8) / 8.0);
    for (size_t i = 0; i < count; i++)
        to.push_back(pattern[i % pattern.size()]);
}

struct link_ends {
    const dsc_link_scheme scheme;
    const size_t frame_bits;
    const dsc_selector_settings settings;
    const std::shared_ptr<dsc_selector> selector =
        make(dsc_selector_create, dsc_selector_destroy, &settings, frame_bits);
    const dsc_receiver_settings receiving{scheme, static_cast<long>(frame_bits), selector.get()};
    const std::shared_ptr<dsc_receiver> receiver =
        make(dsc_receiver_create, dsc_receiver_destroy, &receiving);

    explicit link_ends(fuzz_input &input)
        : scheme(input.flag() ? DSC_INCREMENTAL_LINK : DSC_DSTTCM_LINK),
          frame_bits(64 + input.below(256)), settings{static_cast<dsc_policy>(input.below(
                                                          scheme == DSC_DSTTCM_LINK ? 3 : 2)),
                                                      NAN, input.flag(), true}
    {
    }

    void deliver_what_is_ready() const
    {
        const dsc_reception no_side{};
        while (dsc_receiver_is_ready(receiver.get()))
            require(dsc_receiver_deliver(receiver.get(), &no_side).count <= frame_bits,
                    "a delivery fits a frame");
    }
};

/* As a tag may give it. */
dsc_header any_header(fuzz_input &input, const link_ends &link)
{
    dsc_header header{};
    header.scheme = link.scheme;
    header.sequence = input.near<uint64_t>(0);
    header.oldest = input.near(dsc_receiver_counts_of(link.receiver.get())->frames_delivered);
    header.frame = input.near(header.oldest);
    header.mode = static_cast<dsc_link_mode>(input.below(10));
    header.partial = input.flag();
    header.padded = input.flag();
    header.bits = input.near<size_t>(header.padded ? 1 : link.frame_bits);
    header.attempt = input.near(0U);
    header.lag = input.near(0U);
    header.design = input.near(input.below(16));
    header.start = input.near(input.flag() ? input.below(256) : 0);
    header.symbols = input.near<size_t>(DSC_PAYLOAD_STEP * input.below(128));
    return header;
}

/* As a message may give it. */
dsc_feedback any_feedback(fuzz_input &input, const dsc_header &latest)
{
    dsc_feedback feedback{};
    feedback.scheme = latest.scheme;
    feedback.sequence = input.near(latest.sequence);
    feedback.frame = input.near(latest.frame);
    feedback.next_frame = input.near(latest.oldest);
    feedback.mode = static_cast<dsc_link_mode>(input.below(10));
    feedback.design = input.near(input.below(16));
    feedback.size = input.near(input.below(256));
    for (unsigned i = input.below(4); i > 0; i--)
        feedback.requests[input.near(0U) % DSC_MAX_WINDOW] = input.any<uint8_t>();
    return feedback;
}

void change_the_air(fuzz_input &input, samples &air)
{
    const unsigned change = input.below(5);
    if (change == 0) {
        forge(any_word(input), air);
    } else if (change == 1) {
        dsc_burst burst{DSC_DSTTCM_BURST, false, size_t{8} * (1 + input.below(1024))};
        burst.header.frame = burst.header.oldest = input.near(0U);
        send(burst, air);
    } else {
        damage(input, air);
    }
}

} // namespace

void damage(fuzz_input &input, samples &air)
{
    const size_t first = input.below(air.size() + 1);
    const size_t end = std::min<size_t>(first + input.below(8192), air.size());
    const unsigned change = input.below(3);
    if (change == 0) {
        append_any_samples(input, input.below(4096), air);
    } else if (change == 1) {
        const auto gain = input.any<dsc_complex>();
        const auto offset = input.any<dsc_complex>();
        for (size_t i = first; i < end; i++)
            air[i] = dsc_plus(dsc_times(air[i], gain), offset);
    } else {
        air.erase(air.begin() + first, air.begin() + end);
    }
}

void fuzz_bursts(fuzz_input &input)
{
    const size_t chunk = 1 + input.below(8192);
    const int sps = DSC_MIN_SPS + static_cast<int>(input.near(0U) % 7);
    samples air;
    for (int changes = 0; changes < 8 && !input.empty(); changes++)
        change_the_air(input, air);
    for (const dsc_received_burst &received : heard(air, chunk, sps).bursts) {
        require_ok(dsc_burst_check(&received.burst));
        require(received.count <= received.burst.payload_symbols, "a payload is as announced");
        require(std::isfinite(received.start), "a burst has a place");
    }
}

void fuzz_end_markers(fuzz_input &input)
{
    const dsc_header_word word = any_word(input);
    dsc_end_marker marker{};
    dsc_burst burst{};
    if (dsc_end_marker_unpack(&word, &marker))
        require(dsc_header_unpack(&word, 0, &burst) != DSC_HEADER_GOOD,
                "an end marker is no header");
}

void fuzz_headers(fuzz_input &input)
{
    const link_ends link(input);
    for (int transmissions = 0; transmissions < 24 && !input.empty(); transmissions++) {
        dsc_burst burst{};
        if (input.below(4) > 0) {
            burst.header = any_header(input, link);
        } else if (const dsc_header_word word = any_word(input);
                   dsc_header_unpack(&word, input.near<uint64_t>(0), &burst) != DSC_HEADER_GOOD) {
            continue;
        }
        if (dsc_receiver_announce(link.receiver.get(), &burst.header) != DSC_OK)
            continue;
        const size_t count = dsc_receiver_symbols(link.receiver.get());
        require(count <= dsc_receiver_most_symbols(link.receiver.get()), "the symbols fit");
        link.deliver_what_is_ready();

        samples symbols;
        samples gains;
        append_any_samples(input, count, symbols);
        append_any_samples(input, count, gains);
        const std::vector<float> side(input.below(link.frame_bits + 1), input.any<float>());
        const dsc_reception reception{
            symbols.data(), gains.data(), nullptr, side.data(), side.size(), 0, input.flag()};
        dsc_report report;
        dsc_burst answer{DSC_FEEDBACK_BURST};
        require_ok(dsc_receiver_take(link.receiver.get(), &reception, &report, &answer.feedback));
        require_ok(dsc_burst_check(&answer));
    }
    dsc_receiver_close(link.receiver.get());
    link.deliver_what_is_ready();
}

void fuzz_feedback(fuzz_input &input)
{
    const link_ends link(input);
    const auto sender = make(dsc_sender_create, dsc_sender_destroy, link.scheme, link.frame_bits,
                             1 + input.below(8), 0);
    const bytes bits(link.frame_bits);
    for (int rounds = 0; rounds < 64 && !input.empty(); rounds++) {
        if (input.flag() && dsc_sender_has_room(sender.get()))
            require_ok(dsc_sender_add(sender.get(), bits.data(), 1 + input.below(bits.size())));
        dsc_header header;
        const dsc_complex *symbols = nullptr;
        const size_t count = dsc_sender_transmit(sender.get(), &header, &symbols);
        require(std::all_of(symbols, symbols + count, [](auto at) { return dsc_power(at) < 3; }),
                "symbols are points of a constellation");
        require_ok(dsc_receiver_announce(link.receiver.get(), &header));
        require(count == dsc_receiver_symbols(link.receiver.get()), "both ends count alike");

        const unsigned event = input.below(8);
        dsc_burst burst{};
        if (event == 0) {
            dsc_sender_time_out(sender.get());
        } else if (event == 1) {
            dsc_sender_force_mode(sender.get(), input.near(0U));
        } else if (event == 2) {
            const dsc_header_word word = any_word(input);
            if (dsc_header_unpack(&word, header.frame, &burst) == DSC_HEADER_GOOD)
                dsc_sender_hear(sender.get(), &burst.feedback);
        } else {
            burst.feedback = any_feedback(input, header);
            dsc_sender_hear(sender.get(), &burst.feedback);
        }
    }
}

void fuzz_thresholds(fuzz_input &input)
{
    dsc_thresholds table = *dsc_default_thresholds();
    for (unsigned changes = input.below(16); changes > 0; changes--) {
        const unsigned row = input.below(17);
        double *values = row == 16 ? table.crossovers : table.snr_db[row / 8][row % 8];
        double &value = values[input.below(DSC_TABLE_CROSSOVERS)];
        value = input.near(input.flag() ? input.below(121) - 60.0 : value);
    }
    const dsc_selector_settings settings{static_cast<dsc_policy>(input.below(3)), NAN, input.flag(),
                                         true, &table};
    if (dsc_thresholds_check(&table) != DSC_OK)
        return;
    const auto selector = make(dsc_selector_create, dsc_selector_destroy, &settings, 64);
    for (int reports = 0; reports < 100 && !input.empty(); reports++) {
        dsc_outcome outcome{static_cast<dsc_link_mode>(input.below(10)), input.flag(),
                            input.near(1U)};
        outcome.report.crc_ok = input.flag();
        outcome.report.crossover = input.near(input.below(51) / 100.0);
        outcome.report.snr_db = input.near(input.below(60) - 20.0);
        outcome.report.fading = input.near(input.below(3) / 2.0);
        outcome.report.erased_symbols = input.near<size_t>(0);
        dsc_selector_observe(selector.get(), &outcome);
        const dsc_link_mode choice = dsc_selector_choice(selector.get());
        require(choice >= 0 && choice < DSC_LINK_MODES, "the choice is a mode");
    }
    require_ok(dsc_thresholds_check(dsc_selector_thresholds(selector.get())));
}
