// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_PUNCTURED_MAPPER_H
#define INCLUDED_DSC_PUNCTURED_MAPPER_H

#include <gnuradio/dsc/code.h>
#include <gnuradio/sync_decimator.h>

namespace gr::dsc
{

/*! Punctures the encoder's labels, if the code asks for it, and maps them to symbols.
 *  1024QAM takes two labels for a symbol. */
class DSC_EXPORT punctured_mapper : virtual public gr::sync_decimator
{
public:
    using sptr = std::shared_ptr<punctured_mapper>;

    static sptr make(const code::sptr &code);
};

} // namespace gr::dsc

#endif
