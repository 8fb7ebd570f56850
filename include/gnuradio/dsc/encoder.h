// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_ENCODER_H
#define INCLUDED_DSC_ENCODER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

namespace gr::dsc
{

/*!
 * Source bits to symbol labels, one of each to a byte.
 *
 * Each frame starts with a `dsc_frame` tag. A last partial frame is padded and sent.
 */
class DSC_EXPORT encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder>;

    static sptr make(const code::sptr &code);
};

} // namespace gr::dsc

#endif
