// SPDX-License-Identifier: GPL-3.0-or-later
/* For the command line, which is not served by the blocks' public headers. */
#ifndef DSC_BLOCKS_PATH_FIGURES_H
#define DSC_BLOCKS_PATH_FIGURES_H

#include <gnuradio/dsc/burst_receiver.h>

#include "phy/figures.h"

namespace gr::dsc
{

DSC_EXPORT dsc_path_figures figures_of(const burst_receiver &receiver);
/* Makes it end where the frame numbers go back too. Its counter `sequel` is then the sample from
 * which to look for the next stream. */
DSC_EXPORT void end_at_restart(burst_receiver &receiver);

} // namespace gr::dsc

#endif
