// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_MODE_SELECTOR_H
#define INCLUDED_DSC_MODE_SELECTOR_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/selection.h>

namespace gr::dsc
{

/*! Answers each decoder's report on the port `report` with a choice on the port `mode`. */
class DSC_EXPORT mode_selector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mode_selector>;

    static sptr make(long frame_bits = 12000, const selection &selection = {});

    virtual void set_margin_db(std::optional<double> margin_db) = 0;
    /*! The table with what has been learned. */
    virtual gr::dsc::thresholds thresholds() const = 0;
    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
