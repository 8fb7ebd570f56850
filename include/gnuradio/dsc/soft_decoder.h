// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_SOFT_DECODER_H
#define INCLUDED_DSC_SOFT_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

#include <optional>

namespace gr::dsc
{

/*!
 * The joint decoder for a modem of one's own: LLRs of the coded bits and side information to source
 * bits.
 *
 * Input 0 has code::label_bits() LLRs for each of the encoder's labels: highest first, positive for
 * 1, and 0 for a bit that was not sent. Input 1 is the side information. Outputs: 0 bits, 1 their
 * posterior LLRs (optional).
 */
class DSC_EXPORT soft_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<soft_decoder>;

    /*! The arguments, tags and reports are those of joint_decoder. */
    static sptr make(const code::sptr &code, std::optional<double> crossover = {},
                     bool soft_side = false, std::optional<int> iterations = {},
                     bool early_stop = true, bool fixed_point = true, int threads = 0);

    virtual void set_crossover(std::optional<double> crossover) = 0;
    virtual void set_iterations(std::optional<int> iterations) = 0;
};

} // namespace gr::dsc

#endif
