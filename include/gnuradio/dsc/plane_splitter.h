// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_PLANE_SPLITTER_H
#define INCLUDED_DSC_PLANE_SPLITTER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/core/status.h>
#include <gnuradio/dsc/picture_format.h>

namespace gr::dsc
{

/*! Splits pictures into frames of bit planes, for a transmitter and then a sample_receiver. */
class DSC_EXPORT plane_splitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<plane_splitter>;

    static sptr make(const picture_format &format, long frame_bits = 12000);

    /*! In each picture. */
    virtual size_t frames() const = 0;
};

} // namespace gr::dsc

#endif
