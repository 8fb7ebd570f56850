// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_SELECTION_H
#define INCLUDED_DSC_SELECTION_H

#include <gnuradio/dsc/core/modes.h>
#include <gnuradio/dsc/counter_map.h>

#include <optional>
#include <string>

namespace gr::dsc
{

using thresholds = dsc_thresholds;

/*! How a mode_selector or an adaptive_receiver chooses. */
struct selection {
    /*! "airtime", "first-try" or "paper". */
    std::string policy = "airtime";
    /*! Added to every threshold. None gives 1 for the paper's policy, and otherwise 0. */
    std::optional<double> margin_db;
    /*! False leaves the paper's five choices. */
    bool unpunctured = true;
    /*! Move the thresholds by CRC results. */
    bool learn = true;
    /*! None gives the shipped table. */
    std::optional<gr::dsc::thresholds> thresholds;
};

} // namespace gr::dsc

#endif
