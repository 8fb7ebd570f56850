// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_RELAY_H
#define INCLUDED_DSC_RELAY_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

namespace gr::dsc
{

/*!
 * Extracts each frame, errors and all, and sends it on in another code.
 *
 * Inputs: 0 symbols, 1 gains (optional). Output: symbols.
 */
class DSC_EXPORT relay : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<relay>;

    static sptr make(const code::sptr &heard_code, const code::sptr &sent_code, int iterations = 1);
};

} // namespace gr::dsc

#endif
