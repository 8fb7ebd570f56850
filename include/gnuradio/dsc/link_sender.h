// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_LINK_SENDER_H
#define INCLUDED_DSC_LINK_SENDER_H

#include <gnuradio/dsc/link_end.h>

namespace gr::dsc
{

/*!
 * Sends bits or packets over the two-way link, to a link_receiver.
 *
 * Input 0 is what the radio hears, and the output is bursts for it to send. Input 1 is bits, one in
 * each byte, or with `packets` the message port `pdus` takes its place. A finite source ends both
 * blocks once all is acknowledged.
 */
class DSC_EXPORT link_sender : virtual public link_end
{
public:
    using sptr = std::shared_ptr<link_sender>;

    /*!
     * \param packets PDUs in place of a stream of bits
     * \param scheme "incremental" or "dsttcm"; "" is the first, unless the receiver asks for
     * another \param max_delay seconds for which data may wait for more to share its frames \param
     * settings see link_end_settings \param address among the senders of a receiver for several,
     * from 1
     */
    static sptr make(bool packets = false, const std::string &scheme = "", double max_delay = 0.1,
                     const link_end_settings &settings = {}, int address = 1);
};

} // namespace gr::dsc

#endif
