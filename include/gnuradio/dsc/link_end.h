// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_LINK_END_H
#define INCLUDED_DSC_LINK_END_H

#include <gnuradio/block.h>
#include <gnuradio/dsc/station_block.h>

namespace gr::dsc
{

/*! What a link_sender and a link_receiver must each know of their radio and of each other. */
struct link_end_settings {
    /*! The same at both ends. "" is this user's, and "none" is an open link. */
    std::string key;
    double sample_rate = 1e6;
    /*! Seconds that it waits without hearing the other end. */
    double timeout = 60;
    double sps = 2;
    /*! The most that either part of a sample may reach. */
    double amplitude = 0.8;
    /*! In place of `sps`, unless it is 0. */
    double symbol_rate = 0;
    /*! The key of a tag with each burst's length, as a Soapy Sink needs; or "". */
    std::string length_tag;
};

/*! What both have in common. */
class DSC_EXPORT link_end : virtual public gr::block
{
public:
    virtual station_progress progress() const = 0;
};

} // namespace gr::dsc

#endif
