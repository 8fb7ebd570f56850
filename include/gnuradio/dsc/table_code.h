// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_TABLE_CODE_H
#define INCLUDED_DSC_TABLE_CODE_H

#include <gnuradio/dsc/code.h>

#include <map>

namespace gr::dsc
{

/*!
 * A code of the library's table of codes, such as "uncoded".
 *
 * \param scheme its name there
 * \param frame_bits source bits in a frame
 * \param texts options that are words, such as {{"modulation", "qpsk"}}
 * \param numbers options that are numbers. Any that is left out keeps its default.
 */
DSC_EXPORT code::sptr table_code(const std::string &scheme, long frame_bits = 12000,
                                 const std::map<std::string, std::string> &texts = {},
                                 const std::map<std::string, double> &numbers = {});

} // namespace gr::dsc

#endif
