// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_REPORT_READER_H
#define INCLUDED_DSC_REPORT_READER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/core/status.h>
#include <gnuradio/dsc/counter_map.h>

namespace gr::dsc
{

/*! Turns dictionaries on the port `report` into streams for plotting: one float for each key. */
class DSC_EXPORT report_reader : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<report_reader>;

    static sptr make(const std::vector<std::string> &keys);

    /*! `dropped` counts the reports that came while the outputs were full. */
    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
