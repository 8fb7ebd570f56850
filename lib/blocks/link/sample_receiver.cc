// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/sample_receiver.h>

#include "blocks/link/link_receiving_block.h"
#include "blocks/link/picture_size.h"
#include "broadcast/picture_receiver.h"

namespace gr::dsc
{
namespace
{

class sample_receiver_impl : public sample_receiver, public link_receiving_block
{
public:
    sample_receiver_impl(const picture_size &size, const link_settings &link)
        : gr::block("dsc_sample_receiver", input_ports(size.item_size()),
                    io_signature::make(1, 1, size.item_size())),
          link_receiving_block(link, {}, {size.samples(), size.item_size()}), d_size(size),
          d_pictures(make_pictures())
    {
    }

    counter_map counters() const override { return link_counters(); }

private:
    owned<dsc_picture_receiver> make_pictures() const
    {
        return create(dsc_picture_receiver_create, dsc_picture_receiver_destroy, receiver(),
                      &d_size.format, d_size.frame_bits);
    }

    void on_new_receiver() override
    {
        d_pictures = make_pictures();
        d_side_pictures = 0;
    }

    int needs_side(uint64_t /*frame*/) const override
    {
        const bool has_side = dsc_picture_is_started(d_pictures.get()) || d_side.has_frame();
        return has_side || exhausted(SIDE) ? NOTHING : SIDE;
    }

    void start_picture()
    {
        if (dsc_picture_is_started(d_pictures.get()))
            return;
        dsc_picture_start(d_pictures.get(), d_side.oldest(),
                          d_side.oldest_count() * d_size.item_size());
        d_side.finish_frame(d_side_pictures++, d_size.samples(), *d_logger);
    }

    void take(const dsc_header &header, dsc_reception &reception, dsc_report &report,
              dsc_feedback &feedback) override
    {
        if (header.mode != DSC_SILENT && header.frame >= counts().frames_delivered)
            start_picture();
        dsc_picture_take(d_pictures.get(), &reception, &report, &feedback);
    }

    bool holds_output() const override { return dsc_picture_is_under_way(d_pictures.get()); }

    void deliver() override
    {
        start_picture();
        const auto held = selector().lock();
        const dsc_picture *picture = dsc_picture_advance(d_pictures.get());
        if (!picture)
            return;
        const std::vector<uint8_t> lost(picture->lost, picture->lost + d_size.frames);
        send_frame(picture->samples, d_size.samples(),
                   dictionary()
                       .set("picture", picture->number)
                       .set("crc_ok", std::count(lost.begin(), lost.end(), true) == 0)
                       .set("lost", lost)
                       .set("symbols", picture->symbols));
    }

    const picture_size d_size;
    owned<dsc_picture_receiver> d_pictures;
    uint64_t d_side_pictures = 0;
};

} // namespace

sample_receiver::sptr sample_receiver::make(const picture_format &format, long frame_bits,
                                            const std::string &scheme,
                                            const std::optional<std::string> &modulation,
                                            bool fixed_point)
{
    return gnuradio::make_block_sptr<sample_receiver_impl>(
        picture_size(format, frame_bits),
        link_settings{frame_bits, scheme, modulation, true, fixed_point});
}

} // namespace gr::dsc
