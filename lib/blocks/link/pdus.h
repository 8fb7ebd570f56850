/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Between GNU Radio's PDUs and the core's. What cannot be used throws std::invalid_argument. */
#ifndef DSC_BLOCKS_PDUS_H
#define DSC_BLOCKS_PDUS_H

#include <gnuradio/dsc/core/stream.h>
#include <pmt/pmt.h>

#include <deque>
#include <mutex>
#include <string>

namespace gr::dsc
{

class held_pdu
{
public:
    static held_pdu to_send(const pmt::pmt_t &message);
    static held_pdu as_side(const pmt::pmt_t &message, bool is_soft);

    dsc_pdu view() const;

private:
    held_pdu(const pmt::pmt_t &message, bool is_soft);

    pmt::pmt_t d_vector;
    std::string d_metadata;
    dsc_pdu d_pdu{};
};

/* A message port cannot push back, so what the core has no room for waits here. */
class pdu_backlog
{
public:
    void add(held_pdu pdu)
    {
        const std::lock_guard lock(d_mutex);
        d_pdus.push_back(std::move(pdu));
    }

    /* Offers them in order until one is refused. True if none is left. */
    template <typename Take>
    bool drain(Take take)
    {
        const std::lock_guard lock(d_mutex);
        while (!d_pdus.empty() && take(d_pdus.front().view()))
            d_pdus.pop_front();
        return d_pdus.empty();
    }

private:
    std::mutex d_mutex;
    std::deque<held_pdu> d_pdus;
};

pmt::pmt_t metadata_of(const dsc_pdu &pdu);

} // namespace gr::dsc

#endif
