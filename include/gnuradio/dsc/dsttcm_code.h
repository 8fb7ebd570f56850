// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_DSTTCM_CODE_H
#define INCLUDED_DSC_DSTTCM_CODE_H

#include <gnuradio/dsc/code.h>

#include <optional>
#include <vector>

namespace gr::dsc
{

/*!
 * Distributed source coding with turbo trellis-coded modulation.
 *
 * \param mode source bits per symbol, 1 to 4
 * \param frame_bits 64 to 1,000,000
 * \param punctured leave one systematic bit of each symbol to the side information
 * \param generators parity checks h0 (the feedback) to h_mode, or none for the mode's default
 * \param frame_symbols gives the rate-compatible form, which is mode 1's encoder punctured to this
 * length
 * \param modulation gives that form too, on a constellation as for incremental_code(); QPSK if none
 * \param crossover what to design that form for; otherwise it goes by the rate
 */
DSC_EXPORT code::sptr dsttcm_code(int mode = 1, long frame_bits = 12000, bool punctured = true,
                                  const std::vector<int> &generators = {},
                                  std::optional<long> frame_symbols = {},
                                  const std::optional<std::string> &modulation = {},
                                  std::optional<double> crossover = {});

} // namespace gr::dsc

#endif
