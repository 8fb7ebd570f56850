/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A receiver's message ports for a policy of one's own: `report` and `symbols` out, and `mode` in.
 */
#ifndef DSC_BLOCKS_POLICY_PORTS_H
#define DSC_BLOCKS_POLICY_PORTS_H

#include "blocks/link/link_messages.h"

#include <gnuradio/basic_block.h>

#include <mutex>

namespace gr::dsc
{

class policy_ports
{
public:
    policy_ports(gr::basic_block &block, dsc_station *station);
    policy_ports(const policy_ports &) = delete;

    /* From any thread. The message is obeyed between the station's steps. */
    void hear(const pmt::pmt_t &mode);
    void obey();

private:
    void tell(const dsc_transmission &transmission);

    gr::basic_block &d_block;
    dsc_station *const d_station;
    gr::logger d_log{"dsc_link_receiver"};
    malformed_count d_malformed;
    const pmt::pmt_t d_report_port = pmt::intern("report"), d_symbols_port = pmt::intern("symbols");
    double d_shown_time = -1; /* of the latest burst whose symbols were sent */
    std::mutex d_mutex;       /* guards the next */
    std::vector<pmt::pmt_t> d_modes;
};

} // namespace gr::dsc

#endif
