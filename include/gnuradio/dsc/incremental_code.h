// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_INCREMENTAL_CODE_H
#define INCLUDED_DSC_INCREMENTAL_CODE_H

#include <gnuradio/dsc/code.h>

#include <optional>

namespace gr::dsc
{

/*! A code of any rate that sends parity first. See dsc_incremental_settings. */
DSC_EXPORT code::sptr incremental_code(long frame_bits = 12000, long frame_symbols = 12000,
                                       const std::string &modulation = "qpsk",
                                       std::optional<double> crossover = {}, bool heavy = false);

} // namespace gr::dsc

#endif
