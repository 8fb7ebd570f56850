// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_BURST_TRANSMITTER_H
#define INCLUDED_DSC_BURST_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/counter_map.h>

#include <optional>

namespace gr::dsc
{

/*!
 * Makes a burst of samples from each tagged frame of symbols, with the tags that a USRP Sink needs.
 *
 * When its input ends, it sends a last short burst that says so.
 */
class DSC_EXPORT burst_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_transmitter>;

    /*!
     * \param sps samples per symbol, from 1.35 to 256
     * \param amplitude neither part of a sample exceeds it
     * \param start_time device time of the first burst in seconds, or none to send at once
     * \param period seconds from one burst to the next, or 0 to time only the first
     */
    static sptr make(double sps = 2, double amplitude = 0.8, std::optional<double> start_time = {},
                     double period = 0);

    virtual counter_map counters() const = 0;

    /*!
     * With the radio's sample rate, the block ends only when its last burst has had time to leave
     * the radio, which drops what it holds when it is closed. With 0 it ends at once.
     */
    virtual void set_sample_rate(double sample_rate) = 0;

    /*! A digest of all the frames, to be sent at the end. A burst_receiver's counters give it. */
    virtual void set_digest(uint64_t digest) = 0;

    /*! Each burst then also begins with this tag, which holds its length, as a Soapy Sink needs. */
    virtual void set_length_tag(const std::string &key) = 0;

    /*! Marks the bursts of a fixed code as those of a station from 0 to 15, for station_filter. */
    virtual void set_station(int station) = 0;
};

} // namespace gr::dsc

#endif
