// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_RA_CODE_H
#define INCLUDED_DSC_RA_CODE_H

#include <gnuradio/dsc/code.h>

#include <map>
#include <optional>

namespace gr::dsc
{

/*! The fraction of the nodes that has each degree. */
using degrees = std::map<int, double>;

/*!
 * A repeat-accumulate code: the paper's for `rate` and `crossover`, with any of its settings
 * replaced. See dsc_ra_settings and dsc_ra_preset().
 */
DSC_EXPORT code::sptr
ra_code(const std::string &rate = "1/3", double crossover = 0.1, bool second = false,
        std::optional<long> frame_bits = {}, const std::optional<degrees> &variable_degrees = {},
        const std::optional<degrees> &check_degrees = {}, std::optional<double> doping_rate = {},
        std::optional<bool> first_accumulator = {}, std::optional<int> inner_doping = {});

} // namespace gr::dsc

#endif
