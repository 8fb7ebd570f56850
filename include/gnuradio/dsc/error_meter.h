// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_ERROR_METER_H
#define INCLUDED_DSC_ERROR_METER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/core/status.h>

namespace gr::dsc
{

/*!
 * Counts the places where two bit streams differ. Either may run up to 4,194,304 bits ahead.
 *
 * The optional output gives the error rate of each `window` bits.
 */
class DSC_EXPORT error_meter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_meter>;

    static sptr make(long window = 120000);

    /*! Totals since the start, or since reset(). */
    virtual uint64_t bits() const = 0;
    virtual uint64_t errors() const = 0;
    /*! Errors over bits, or NaN before the first bit. */
    virtual double ber() const = 0;
    virtual void reset() = 0;
};

} // namespace gr::dsc

#endif
