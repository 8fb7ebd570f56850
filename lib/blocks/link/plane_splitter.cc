// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/plane_splitter.h>

#include "blocks/base/framed_block.h"
#include "blocks/base/ring.h"
#include "blocks/link/picture_size.h"

namespace gr::dsc
{
namespace
{

class plane_splitter_impl : public plane_splitter, public framed_block
{
public:
    explicit plane_splitter_impl(const picture_size &size)
        : gr::block("dsc_plane_splitter", io_signature::make(1, 1, size.item_size()),
                    io_signature::make(1, 1, 1)),
          d_size(size), d_picture(size.samples(), size.item_size()), d_bits(size.frame_bits)
    {
    }

    size_t frames() const override { return d_size.frames; }

private:
    void begin_run() override
    {
        d_picture.clear();
        d_frame = 0;
    }

    void take_input(const std::vector<arrivals> &inputs) override
    {
        consume(0, static_cast<int>(d_picture.push(inputs[0].items, inputs[0].count)));
    }

    bool can_take_input() override { return d_picture.room() > 0 && waiting(0) > 0; }

    int needs() override
    {
        if (d_picture.room() > 0 && !exhausted(0))
            return 0;
        return d_picture.empty() ? FINISHED : NOTHING;
    }

    void next_frame() override
    {
        if (d_picture.room() > 0) {
            d_logger->warn("the last picture lacks {} samples, which are sent as 0",
                           d_picture.room());
            const std::vector<uint16_t> zeros(d_picture.room());
            d_picture.push(zeros.data(), zeros.size());
        }
        dsc_split_planes(&d_size.format, d_size.frame_bits, d_picture.front(), d_frame++,
                         d_bits.data());
        send(d_bits.data(), d_bits.size());
        if (d_frame == d_size.frames)
            begin_run();
    }

    const picture_size d_size;
    ring d_picture;
    std::vector<uint8_t> d_bits;
    size_t d_frame = 0;
};

} // namespace

plane_splitter::sptr plane_splitter::make(const picture_format &format, long frame_bits)
{
    return gnuradio::make_block_sptr<plane_splitter_impl>(picture_size(format, frame_bits));
}

} // namespace gr::dsc
