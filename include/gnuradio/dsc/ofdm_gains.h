// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_OFDM_GAINS_H
#define INCLUDED_DSC_OFDM_GAINS_H

#include <gnuradio/dsc/core/status.h>
#include <gnuradio/sync_block.h>

#include <vector>

namespace gr::dsc
{

/*!
 * Joins GNU Radio's OFDM receiver to a joint_decoder.
 *
 * The input is the OFDM serializer's: equalised symbols that were not decided, and the tag
 * `ofdm_sync_chan_taps` on the first of each packet. Outputs: 0 the symbols as they were before
 * the equaliser, 1 the gain of each one's carrier.
 */
class DSC_EXPORT ofdm_gains : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<ofdm_gains>;

    /*! The arguments are the serializer's, whose input must be shifted, as it is by default. */
    static sptr make(int fft_len, const std::vector<std::vector<int>> &occupied_carriers,
                     int symbols_skipped = 0);
};

} // namespace gr::dsc

#endif
