// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_FEEDBACK_CHANNEL_H
#define INCLUDED_DSC_FEEDBACK_CHANNEL_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/core/status.h>

namespace gr::dsc
{

/*! Loses and delays messages on their way from the port `in` to the port `out`. */
class DSC_EXPORT feedback_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<feedback_channel>;

    /*!
     * \param loss probability that a message is dropped
     * \param delay how many later messages must arrive before one is passed on, up to 64
     * \param seed the same seed drops the same messages
     */
    static sptr make(double loss = 0, int delay = 0, int64_t seed = 0);
};

} // namespace gr::dsc

#endif
