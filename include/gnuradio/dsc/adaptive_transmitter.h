// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_ADAPTIVE_TRANSMITTER_H
#define INCLUDED_DSC_ADAPTIVE_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/counter_map.h>

namespace gr::dsc
{

/*!
 * Sends each frame in the mode that the message port `feedback` asks for, until it is acknowledged.
 *
 * A message on the port `mode` overrides those choices from then on.
 */
class DSC_EXPORT adaptive_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<adaptive_transmitter>;

    /*!
     * \param frame_bits the same as at the receiver
     * \param in_flight transmissions that may be unanswered; each timeout allows one more
     * \param timeout seconds to wait for feedback before sending anyway
     * \param probe_interval seconds between probes while the receiver asks for silence
     * \param patience give up after this many transmissions in a row get no frame through; 0 never
     * \param scheme "dsttcm" or "incremental", as at the receiver
     */
    static sptr make(long frame_bits = 12000, int in_flight = 2, double timeout = 0.05,
                     double probe_interval = 0.01, long patience = 1000,
                     const std::string &scheme = "dsttcm");

    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
