// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_UTCM_CODE_H
#define INCLUDED_DSC_UTCM_CODE_H

#include <gnuradio/dsc/code.h>

#include <vector>

namespace gr::dsc
{

/*! TCM aided by a unity-rate code. The arguments are those of dsc_utcm_settings. */
DSC_EXPORT code::sptr utcm_code(int bits = 2, long frame_bits = 12000, double rho_space = 0.8,
                                double rho_time = 0.8, bool gray = true,
                                bool paper_schedule = false,
                                const std::vector<int> &generators = {});

} // namespace gr::dsc

#endif
