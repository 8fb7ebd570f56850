// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_RELAY_CODE_H
#define INCLUDED_DSC_RELAY_CODE_H

#include <gnuradio/dsc/code.h>

namespace gr::dsc
{

/*! The code of a source or of its relay. The arguments are those of dsc_relay_settings. */
DSC_EXPORT code::sptr relay_code(long frame_bits = 10000, int doping = 1, bool at_relay = false,
                                 double stay_0 = 0.5, double stay_1 = 0.5);

} // namespace gr::dsc

#endif
