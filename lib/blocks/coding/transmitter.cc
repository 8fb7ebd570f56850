// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/transmitter.h>

#include <gnuradio/dsc/encoder.h>
#include <gnuradio/dsc/punctured_mapper.h>

namespace gr::dsc
{
namespace
{

class transmitter_impl : public transmitter
{
public:
    transmitter_impl(const encoder::sptr &encoder, const punctured_mapper::sptr &mapper)
        : gr::hier_block2("dsc_transmitter", io_signature::make(1, 1, 1),
                          io_signature::make(1, 1, sizeof(gr_complex)))
    {
        connect(self(), 0, encoder, 0);
        connect(encoder, 0, mapper, 0);
        connect(mapper, 0, self(), 0);
    }
};

} // namespace

transmitter::sptr transmitter::make(const code::sptr &code)
{
    return gnuradio::make_block_sptr<transmitter_impl>(encoder::make(code),
                                                       punctured_mapper::make(code));
}

} // namespace gr::dsc
