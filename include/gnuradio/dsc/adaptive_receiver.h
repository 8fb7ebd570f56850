// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_ADAPTIVE_RECEIVER_H
#define INCLUDED_DSC_ADAPTIVE_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/selection.h>

namespace gr::dsc
{

/*!
 * Decodes any mode, combines attempts, and delivers frames in order.
 *
 * Its inputs are those of a joint_decoder. Wire its message port `feedback` to the transmitter.
 */
class DSC_EXPORT adaptive_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<adaptive_receiver>;

    /*! `scheme` is "dsttcm" or "incremental". The second chooses its modulation, unless given one.
     */
    static sptr make(long frame_bits = 12000, const selection &selection = {},
                     bool soft_side = false, const std::string &scheme = "dsttcm",
                     const std::optional<std::string> &modulation = {});
    /*! Without `fixed_point`, only the exact decoder runs. */
    static sptr make(long frame_bits, const selection &selection, bool soft_side,
                     const std::string &scheme, const std::optional<std::string> &modulation,
                     bool fixed_point);

    virtual void set_margin_db(std::optional<double> margin_db) = 0;
    /*! The table with what has been learned. */
    virtual gr::dsc::thresholds thresholds() const = 0;
    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
