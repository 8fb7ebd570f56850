// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_LINK_RECEIVER_H
#define INCLUDED_DSC_LINK_RECEIVER_H

#include <gnuradio/dsc/link_end.h>
#include <gnuradio/dsc/selection.h>

namespace gr::dsc
{

/*!
 * Receives a link_sender's bits or packets, and asks only for what its side information lacks.
 *
 * Input 0 is what the radio hears, and output 0 is bursts for it to send. The optional input 1 is
 * side information, and each further output is a sender's bits. With `packets` the message ports
 * `side` and `pdus` take their places. The port `report` tells of each transmission, `mode`
 * overrides the selector, and `symbols` has some of each burst's for a constellation plot.
 */
class DSC_EXPORT link_receiver : virtual public link_end
{
public:
    using sptr = std::shared_ptr<link_receiver>;

    /*!
     * \param packets PDUs in place of a stream of bits
     * \param soft_side side information is log-likelihood ratios, positive for 1
     * \param selection how it chooses what to ask for
     * \param settings see link_end_settings
     * \param side_wait seconds for which data waits for its side information
     * \param scheme to ask of a sender that names none; "" asks for "dsttcm" under the paper's
     * policy \param senders with the addresses from 1 to this, each decoded with the help of the
     * others \param fixed_point try each frame with a faster decoder first \param threads for
     * decoding; 0 is one for each core
     */
    static sptr make(bool packets = false, bool soft_side = false, const selection &selection = {},
                     const link_end_settings &settings = {}, double side_wait = 0.5,
                     const std::string &scheme = "", int senders = 1, bool fixed_point = true,
                     int threads = 0);
};

} // namespace gr::dsc

#endif
