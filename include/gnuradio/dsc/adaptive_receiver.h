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

    /*!
     * \param scheme such as "dsttcm" or "incremental"
     * \param modulation the only one that the incremental scheme may ask for, or none to adapt
     * \param fixed_point try each frame in fixed point before the exact decoder
     */
    static sptr make(long frame_bits = 12000, const selection &selection = {},
                     bool soft_side = false, const std::string &scheme = "dsttcm",
                     const std::optional<std::string> &modulation = {}, bool fixed_point = true);

    virtual void set_margin_db(std::optional<double> margin_db) = 0;
    /*! The table with what has been learned. */
    virtual gr::dsc::thresholds thresholds() const = 0;
    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
