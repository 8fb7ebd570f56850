// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/link_sender.h>

#include "blocks/base/core_calls.h"
#include "blocks/base/packed_bytes.h"
#include "blocks/link/link_end_block.h"
#include "blocks/link/link_messages.h"
#include "blocks/link/pdus.h"

namespace gr::dsc
{
namespace
{

using outbox_ptr = std::shared_ptr<dsc_outbox>;

std::shared_ptr<dsc_station> make_station(const outbox_ptr &outbox, const std::string &scheme,
                                          const link_end_settings &given, int address)
{
    if (address < 1)
        throw std::invalid_argument("address must be from 1 to 16, not " + std::to_string(address));
    dsc_station_settings settings = settings_of(given);
    settings.address = address;
    settings.any_scheme = scheme.empty();
    auto station =
        create(dsc_station_create_outbox_sender, dsc_station_destroy, &settings,
               dsc_usual_form_of(link_scheme_named(scheme.empty() ? "incremental" : scheme)),
               outbox.get());
    return {station.release(), [outbox](dsc_station *made) { dsc_station_destroy(made); }};
}

class link_sender_impl : public link_sender, public link_end_block
{
public:
    link_sender_impl(bool packets, const outbox_ptr &outbox, const std::string &scheme,
                     const link_end_settings &settings, int address)
        : gr::block("dsc_link_sender",
                    packets ? io_signature::make(1, 1, sizeof(gr_complex))
                            : io_signature::makev(2, 2, {sizeof(gr_complex), 1}),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          link_end_block(make_station(outbox, scheme, settings, address), settings.sample_rate,
                         settings.length_tag, {{}, {}, {}, [this](dsc_station *) { drain(); }}),
          d_outbox(outbox.get())
    {
        if (!packets)
            return;
        message_port_register_in(d_pdus_port);
        set_msg_handler(d_pdus_port, [this](const pmt::pmt_t &message) { take_pdu(message); });
        /* GNU Radio says on this port that a source of messages has ended. */
        set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t &) {
            while (const pmt::pmt_t message = delete_head_nowait(d_pdus_port))
                take_pdu(message);
            d_has_source_ended = true;
        });
    }

private:
    void take_pdu(const pmt::pmt_t &message)
    {
        d_malformed.attempt("a PDU", *d_logger, [&] {
            if (d_has_source_ended)
                throw std::invalid_argument("another source on the port has ended the stream");
            d_backlog.add(held_pdu::to_send(message));
        });
    }

    void drain()
    {
        const bool has_source_ended = d_has_source_ended;
        if (d_backlog.drain(
                [&](const dsc_pdu &pdu) { return dsc_outbox_add_pdu(d_outbox, &pdu); }) &&
            has_source_ended)
            dsc_outbox_close(d_outbox, false);
    }

    bool move_data(int, const gr_vector_int &counts, const gr_vector_const_void_star &in,
                   gr_vector_void_star &) override
    {
        if (counts.size() < 2 || d_has_refused)
            return false;
        const auto *bits = static_cast<const uint8_t *>(in[1]);
        const size_t count = counts[1];
        d_checked = std::min(d_checked, count);
        d_has_refused = refuses_packed(bits + d_checked, count - d_checked, *d_logger);
        if (d_has_refused || (count == 0 && is_exhausted(1))) {
            dsc_outbox_close(d_outbox, d_has_refused);
            return false;
        }
        const size_t taken = dsc_outbox_add_bits(d_outbox, bits, count);
        d_checked = count - taken;
        consume(1, static_cast<int>(taken));
        return taken > 0;
    }

    dsc_outbox *const d_outbox; /* the station's deleter holds it */
    const pmt::pmt_t d_pdus_port = pmt::intern("pdus");
    pdu_backlog d_backlog;
    malformed_count d_malformed;
    std::atomic<bool> d_has_source_ended = false;
    bool d_has_refused = false;
    size_t d_checked = 0; /* of the bits that wait for room */
};

} // namespace

link_sender::sptr link_sender::make(bool packets, const std::string &scheme, double max_delay,
                                    const link_end_settings &settings, int address)
{
    const outbox_ptr outbox = create(dsc_outbox_create, dsc_outbox_destroy, packets, max_delay);
    return gnuradio::make_block_sptr<link_sender_impl>(packets, outbox, scheme, settings, address);
}

} // namespace gr::dsc
