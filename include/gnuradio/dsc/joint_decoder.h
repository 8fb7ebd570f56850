// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_JOINT_DECODER_H
#define INCLUDED_DSC_JOINT_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

#include <optional>

namespace gr::dsc
{

/*!
 * Received symbols and side information to source bits.
 *
 * Inputs: 0 symbols, 1 side information, 2 channel gains (optional). Each frame is described by
 * a message on the port `report`, and by a `dsc_frame` tag on its first bit.
 */
class DSC_EXPORT joint_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<joint_decoder>;

    /*!
     * \param code the same as at the transmitter
     * \param crossover probability that a side bit differs from the source, or none to estimate it
     * \param noise_power N0, or none to estimate it
     * \param iterations at most this many, or none for the usual number of the code
     * \param early_stop stop at the first iteration that passes the CRC
     * \param soft_side side information is float log-likelihood ratios, not bits
     * \param fixed_point try each frame in fixed point first, and exactly if that fails
     * \param threads frames that are decoded side by side, or 0 for one on each core
     */
    static sptr make(const code::sptr &code, std::optional<double> crossover = {},
                     std::optional<double> noise_power = {}, std::optional<int> iterations = {},
                     bool early_stop = true, bool soft_side = false, bool fixed_point = true,
                     int threads = 0);

    virtual void set_crossover(std::optional<double> crossover) = 0;
    virtual void set_noise_power(std::optional<double> noise_power) = 0;
    virtual void set_iterations(std::optional<int> iterations) = 0;
};

} // namespace gr::dsc

#endif
