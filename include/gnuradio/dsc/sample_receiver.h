// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_SAMPLE_RECEIVER_H
#define INCLUDED_DSC_SAMPLE_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/core/status.h>
#include <gnuradio/dsc/counter_map.h>
#include <gnuradio/dsc/picture_format.h>

#include <optional>

namespace gr::dsc
{

/*!
 * An adaptive_receiver for a plane_splitter's frames. Its side information and its output are
 * pictures, and it predicts each frame from its own picture and the frames before.
 */
class DSC_EXPORT sample_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sample_receiver>;

    /*! The last three are as for adaptive_receiver. */
    static sptr make(const picture_format &format, long frame_bits = 12000,
                     const std::string &scheme = "incremental",
                     const std::optional<std::string> &modulation = {}, bool fixed_point = true);

    virtual counter_map counters() const = 0;
};

} // namespace gr::dsc

#endif
