// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_TRANSMITTER_H
#define INCLUDED_DSC_TRANSMITTER_H

#include <gnuradio/dsc/code.h>
#include <gnuradio/hier_block2.h>

namespace gr::dsc
{

/*! Source bits to symbols: an encoder and then a punctured_mapper. */
class DSC_EXPORT transmitter : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<transmitter>;

    static sptr make(const code::sptr &code);
};

} // namespace gr::dsc

#endif
