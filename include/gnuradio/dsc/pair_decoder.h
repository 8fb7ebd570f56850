// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_PAIR_DECODER_H
#define INCLUDED_DSC_PAIR_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/code.h>

#include <optional>

namespace gr::dsc
{

/*!
 * Decodes two correlated streams together.
 *
 * Inputs: 0 and 1 symbols, and optionally 2 and 3 their gains. Outputs: 0 and 1 bits. With output 1
 * left open, as for a relay, it stops as soon as stream 0 is right.
 */
class DSC_EXPORT pair_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pair_decoder>;

    /*! A crossover of none is estimated, and iterations of none is the greater of the codes' own.
     */
    static sptr make(const code::sptr &first_code, const code::sptr &second_code,
                     std::optional<double> crossover = {}, std::optional<int> iterations = {});
};

} // namespace gr::dsc

#endif
