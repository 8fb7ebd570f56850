// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_CORRELATED_SOURCE_H
#define INCLUDED_DSC_CORRELATED_SOURCE_H

#include <gnuradio/dsc/core/status.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::dsc
{

/*! Fair random bits on output 0, and on output 1 a copy with some of them flipped. */
class DSC_EXPORT correlated_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<correlated_source>;

    /*!
     * \param crossover probability of a flip, 0 to 0.5
     * \param seed the same seed gives the same bits; with none, it takes its own
     * \param length bits before the stream ends, or 0 for no end
     * \param bits in a symbol, whose side symbol is a copy with probability 1 - 2 * crossover
     * \param rho_time probability that a symbol repeats the one before, and is not drawn afresh
     * \param stay_0 for single bits, the chance that a 0 is followed by a 0
     * \param stay_1 the same for a 1
     */
    static sptr make(double crossover = 0.1, std::optional<int64_t> seed = {}, int64_t length = 0,
                     int bits = 1, double rho_time = 0, double stay_0 = 0.5, double stay_1 = 0.5);

    virtual void set_crossover(double crossover) = 0;
    virtual void set_rho_time(double rho_time) = 0;
};

} // namespace gr::dsc

#endif
