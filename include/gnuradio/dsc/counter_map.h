// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_COUNTER_MAP_H
#define INCLUDED_DSC_COUNTER_MAP_H

#include <gnuradio/dsc/core/status.h>

#include <cstdint>
#include <map>
#include <string>

namespace gr::dsc
{

/*! A block's totals by name, with everything that it dropped. */
using counter_map = std::map<std::string, uint64_t>;

} // namespace gr::dsc

#endif
