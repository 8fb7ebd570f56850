// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_BURST_RECEIVER_H
#define INCLUDED_DSC_BURST_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/counter_map.h>

namespace gr::dsc
{

/*!
 * Finds bursts in samples. Outputs: 0 tagged symbols, 1 their estimated gains, both optional.
 *
 * Feedback bursts become messages on the port `feedback`.
 */
class DSC_EXPORT burst_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_receiver>;

    /*!
     * \param sps samples per symbol, from 1.35 to 256
     * \param stop_at_end finish at the burst that says that the transmitter has
     */
    static sptr make(double sps = 2, bool stop_at_end = true);

    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
