// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/link_receiver.h>

#include "blocks/base/packed_bytes.h"
#include "blocks/link/link_end_block.h"
#include "blocks/link/link_messages.h"
#include "blocks/link/pdus.h"
#include "blocks/link/policy_ports.h"
#include "blocks/link/shared_selector.h"

#include <gnuradio/buffer.h>

namespace gr::dsc
{
namespace
{

/* The scheduler runs a block only while every output has room, and offers each only the least. So
 * this much is kept free behind a slow sink, for the bursts' sake. */
constexpr int RESERVE = 1 << 15;

using inbox_ptr = std::shared_ptr<dsc_inbox>;

std::shared_ptr<dsc_station> make_station(const inbox_ptr &inbox, int senders,
                                          const dsc_station_settings &settings)
{
    std::vector<dsc_store> stores;
    for (int address = 1; address <= senders; address++)
        stores.push_back(dsc_inbox_store(inbox.get(), address));
    auto station = senders == 1 ? create(dsc_station_create_receiver, dsc_station_destroy,
                                         &settings, stores[0])
                                : create(dsc_station_create_gathering, dsc_station_destroy,
                                         &settings, stores.data(), senders, false);
    return {station.release(), [inbox](dsc_station *made) { dsc_station_destroy(made); }};
}

io_signature::sptr with_radio_port(int least, int most, size_t item_size)
{
    std::vector<int> sizes(most, static_cast<int>(item_size));
    sizes[0] = sizeof(gr_complex);
    return io_signature::makev(least, most, sizes);
}

class link_receiver_impl : public link_receiver, public link_end_block
{
public:
    link_receiver_impl(const dsc_inbox_settings &kind, const inbox_ptr &inbox,
                       const std::shared_ptr<dsc_station> &station,
                       const link_end_settings &settings)
        : gr::block("dsc_link_receiver",
                    with_radio_port(1, kind.packets ? 1 : 2, kind.soft_side ? sizeof(float) : 1),
                    with_radio_port(kind.packets ? 1 : 1 + kind.senders,
                                    kind.packets ? 1 : 1 + kind.senders, 1)),
          link_end_block(station, settings.sample_rate, settings.length_tag,
                         {{}, {}, {}, [this](dsc_station *) { after_step(); }}),
          d_kind(kind), d_inbox(inbox.get()), d_policy(*this, station.get()),
          d_positions(kind.senders)
    {
        message_port_register_in(pmt::intern("mode"));
        set_msg_handler(pmt::intern("mode"),
                        [this](const pmt::pmt_t &mode) { d_policy.hear(mode); });
        if (!kind.packets)
            return;
        message_port_register_out(d_pdus_port);
        message_port_register_in(pmt::intern("side"));
        set_msg_handler(pmt::intern("side"), [this](const pmt::pmt_t &side) {
            d_malformed.attempt("a side PDU", *d_logger,
                                [&] { d_side.add(held_pdu::as_side(side, d_kind.soft_side)); });
            drain_side();
        });
    }

private:
    void drain_side()
    {
        d_side.drain([&](const dsc_pdu &pdu) { return dsc_inbox_add_side_pdu(d_inbox, &pdu); });
    }

    void after_step()
    {
        d_policy.obey();
        drain_side();
        for (int address = 1; address <= d_kind.senders; address++)
            for (dsc_pdu pdu; dsc_inbox_take_pdu(d_inbox, address, &pdu);)
                publish(pdu, address);
    }

    void publish(const dsc_pdu &pdu, int address)
    {
        pmt::pmt_t metadata = pmt::make_dict();
        d_malformed.attempt("a PDU's metadata", *d_logger, [&] { metadata = metadata_of(pdu); });
        if (std::exchange(d_positions[address - 1], pdu.position + 1) != pdu.position)
            d_logger->warn("an end was restarted, and the output goes on with its source's PDU {}",
                           pdu.position);
        if (d_kind.senders > 1)
            metadata = dictionary(metadata).set("sender", address).entries();
        const auto *data = static_cast<const uint8_t *>(pdu.data);
        message_port_pub(d_pdus_port, pmt::cons(metadata, pmt::init_u8vector(pdu.size, data)));
    }

    bool take_side(const gr_vector_int &counts, const gr_vector_const_void_star &in)
    {
        if (counts.size() < 2 || (counts[1] == 0 && is_exhausted(1))) {
            dsc_inbox_close_side(d_inbox);
            return false;
        }
        const size_t taken = dsc_inbox_add_side(d_inbox, in[1], counts[1]);
        if (!d_kind.soft_side && !d_has_warned_of_packing)
            d_has_warned_of_packing = warns_of_packed_side(in[1], taken, *d_logger);
        consume(1, static_cast<int>(taken));
        return taken > 0;
    }

    bool give_bits(int address, int room, void *out)
    {
        const buffer_sptr buffer = detail()->output(address);
        {
            const gr::thread::scoped_lock lock(*buffer->mutex());
            room = std::clamp(buffer->space_available() - RESERVE, 0, room);
        }
        uint64_t position = 0;
        const size_t count =
            dsc_inbox_take_bits(d_inbox, address, static_cast<uint8_t *>(out), room, &position);
        if (count == 0)
            return false;
        if (std::exchange(d_positions[address - 1], position + count) != position) {
            add_item_tag(address, nitems_written(address), pmt::intern("dsc_position"),
                         pmt::from_uint64(position));
            d_logger->warn("an end was restarted, and the output goes on with its source's bit {}",
                           position);
        }
        produce(address, static_cast<int>(count));
        return true;
    }

    bool move_data(int room, const gr_vector_int &counts, const gr_vector_const_void_star &in,
                   gr_vector_void_star &out) override
    {
        if (d_kind.packets)
            return false;
        bool has_moved = take_side(counts, in);
        for (int address = 1; address <= d_kind.senders; address++)
            has_moved |= give_bits(address, room, out[address]);
        return has_moved;
    }

    bool holds_data() override
    {
        for (int address = 1; address <= d_kind.senders && !d_kind.packets; address++)
            if (!dsc_inbox_is_empty(d_inbox, address))
                return true;
        return false;
    }

    const dsc_inbox_settings d_kind;
    dsc_inbox *const d_inbox; /* the station's deleter holds it */
    policy_ports d_policy;
    const pmt::pmt_t d_pdus_port = pmt::intern("pdus");
    pdu_backlog d_side;
    malformed_count d_malformed;
    std::vector<uint64_t> d_positions; /* of each sender's next bit or PDU, if it follows on */
    bool d_has_warned_of_packing = false;
};

} // namespace

link_receiver::sptr link_receiver::make(bool packets, bool soft_side, const selection &selection,
                                        const link_end_settings &settings, double side_wait,
                                        const std::string &scheme, int senders, bool fixed_point,
                                        int threads)
{
    const dsc_inbox_settings kind{packets, soft_side, side_wait, senders};
    const inbox_ptr inbox = create(dsc_inbox_create, dsc_inbox_destroy, &kind);
    const dsc_selector_settings selector = settings_of(selection);
    dsc_station_settings core = settings_of(settings);
    core.threads = threads;
    core.fixed_point = fixed_point;
    core.adaptation.selector = &selector;
    core.adaptation.scheme = !scheme.empty()                       ? scheme.c_str()
                             : selector.policy == DSC_PAPER_POLICY ? "dsttcm"
                                                                   : nullptr;
    return gnuradio::make_block_sptr<link_receiver_impl>(
        kind, inbox, make_station(inbox, senders, core), settings);
}

} // namespace gr::dsc
