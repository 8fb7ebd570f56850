// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/link/link_receiving_block.h"

#include "blocks/base/report.h"

namespace gr::dsc
{

namespace
{

dsc_link_scheme scheme_for(const link_settings &link, const selection &selection)
{
    const dsc_selector_settings selector = settings_of(selection);
    const dsc_link_scheme named = link_scheme_named(link.scheme);
    return dsc_calls_for_papers_modes(&selector) ? named : dsc_usual_form_of(named);
}

} // namespace

link_receiving_block::link_end::link_end(const link_settings &link, const selection &selection)
    : settings(link), scheme(scheme_for(link, selection)), selector(link.frame_bits, selection),
      receiver(make_receiver())
{
}

owned<dsc_receiver> link_receiving_block::link_end::make_receiver() const
{
    const dsc_receiver_settings core{scheme,
                                     settings.frame_bits,
                                     selector.get(),
                                     settings.modulation ? settings.modulation->c_str() : nullptr,
                                     settings.exact_side,
                                     settings.fixed_point};
    return create(dsc_receiver_create, dsc_receiver_destroy, &core);
}

link_receiving_block::link_receiving_block(const link_settings &link, const selection &selection,
                                           side_input side)
    : link_receiving_block(std::make_unique<link_end>(link, selection), std::move(side))
{
}

link_receiving_block::link_receiving_block(std::unique_ptr<link_end> link, side_input side)
    : receiving_block(dsc_receiver_most_symbols(link->receiver.get()), std::move(side)),
      d_link(std::move(link))
{
    message_port_register_out(d_feedback_port);
    message_port_register_out(d_report_port);
}

counter_map link_receiving_block::link_counters() const
{
    const auto held = selector().lock();
    return {{"frames_delivered", counts().frames_delivered},
            {"frames_lost", counts().frames_lost},
            {"duplicates", counts().duplicates},
            {"new_senders", dsc_receiver_new_senders(receiver())},
            {"gave_up", d_gave_up},
            {"skipped_symbols", d_skipped_symbols},
            {"malformed", d_malformed.total()}};
}

void link_receiving_block::begin_run()
{
    const auto held = selector().lock();
    if (std::exchange(d_has_run, true)) {
        d_link->receiver = d_link->make_receiver();
        on_new_receiver();
    }
    d_gave_up = false;
    receiving_block::begin_run();
    await_tag();
}

void link_receiving_block::await_tag()
{
    d_header.reset();
    received().restart(dsc_receiver_most_symbols(receiver()));
}

void link_receiving_block::read_tag(int /*stream*/, const dictionary &tag)
{
    if (d_header) {
        received().append_erasures(received().room());
        return;
    }
    skip_untagged();
    const auto held = selector().lock();
    if (!tells_of_giving_up(tag))
        d_malformed.attempt("a transmission", *d_logger, [&] { announce(tag); });
    else if (!std::exchange(d_gave_up, true))
        d_logger->error("the transmitter gave up, so the output may end early");
}

void link_receiving_block::announce(const dictionary &tag)
{
    if (const std::string scheme = tag.text("scheme").value_or("dsttcm"); scheme != link().scheme)
        throw std::invalid_argument("its scheme is " + scheme + ", not " + link().scheme);
    const dsc_header header = read_header(tag);
    const std::optional<uint64_t> run = tag.count("run");
    const uint64_t stream = tag.count("stream").value_or(0);
    check(dsc_receiver_announce_from(receiver(), &header,
                                     (run && d_run && run != d_run) || stream != d_stream));
    d_stream = stream;
    d_run = run;
    d_header = *dsc_receiver_header(receiver());
    received().restart(dsc_receiver_symbols(receiver()));
}

void link_receiving_block::skip_untagged()
{
    const auto held = selector().lock();
    if (received().room() == 0 && d_skipped_symbols == 0)
        d_logger->warn("symbols without a dsc_frame tag are skipped: do the tags get here?");
    d_skipped_symbols += received().filled();
    await_tag();
}

int link_receiving_block::needs()
{
    if (is_ready())
        return needs_side(counts().frames_delivered);
    if (const int port = needs_for_frame(); port != NOTHING)
        return port;
    if (d_header)
        return d_header->mode == DSC_SILENT ? NOTHING : needs_side(d_header->frame);
    if (!received().empty())
        return NOTHING;
    dsc_receiver_close(receiver());
    if (is_ready())
        return needs_side(counts().frames_delivered);
    return holds_output() ? NOTHING : needs_to_finish();
}

void link_receiving_block::next_frame()
{
    if (is_ready() || (!d_header && received().empty()))
        deliver();
    else if (d_header)
        decode(*d_header);
    else
        skip_untagged();
}

void link_receiving_block::decode(const dsc_header header)
{
    dsc_reception reception = received().complete();
    dsc_report report{};
    dsc_feedback feedback{};
    {
        const auto held = selector().lock();
        selector().apply_margin();
        take(header, reception, report, feedback);
    }
    await_tag();
    const dictionary run = d_run ? dictionary().set("run", *d_run) : dictionary();
    message_port_pub(d_feedback_port,
                     describe(feedback).set("crc_ok", report.crc_ok).merge(run).entries());
    if (!std::isnan(report.snr_db))
        message_port_pub(d_report_port,
                         describe(header.frame, report)
                             .merge(describe(header))
                             .merge(run)
                             .set("symbols", header.symbols)
                             .set("side_bits", std::min(reception.side_count, header.bits))
                             .set("throughput", counts().throughput)
                             .entries());
}

dsc_delivery link_receiving_block::take_delivery(const dsc_reception &side)
{
    const auto held = selector().lock();
    return dsc_receiver_deliver(receiver(), &side);
}

} // namespace gr::dsc
