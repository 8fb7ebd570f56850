// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_FEEDBACK_TRANSMITTER_H
#define INCLUDED_DSC_FEEDBACK_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/counter_map.h>

namespace gr::dsc
{

/*! Makes a short burst of samples from the newest message on the port `feedback`. */
class DSC_EXPORT feedback_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<feedback_transmitter>;

    static sptr make(double sps = 2, double amplitude = 0.8);

    virtual counter_map counters() const = 0;

    /*! With the radio's sample rate, each burst has a lead-in and a tail of zeros. */
    virtual void set_sample_rate(double sample_rate) = 0;
};

} // namespace gr::dsc

#endif
