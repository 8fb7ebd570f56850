// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_STATION_FILTER_H
#define INCLUDED_DSC_STATION_FILTER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

namespace gr::dsc
{

/*! Passes one station's frames. Inputs and outputs: 0 symbols and 1 gains, of a burst_receiver. */
class DSC_EXPORT station_filter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<station_filter>;

    /*!
     * \param code the station's
     * \param station as given to its burst_transmitter, from 0 to 15
     * \param max_lag a frame counts as lost once another station is so many ahead, from 1 to 64
     */
    static sptr make(const code::sptr &code, int station = 0, int max_lag = 8);
};

} // namespace gr::dsc

#endif
