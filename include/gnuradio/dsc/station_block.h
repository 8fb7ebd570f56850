// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_STATION_BLOCK_H
#define INCLUDED_DSC_STATION_BLOCK_H

#include <gnuradio/dsc/core/station.h>
#include <gnuradio/hier_block2.h>

#include <functional>

namespace gr::dsc
{

/*! A copy of a station's report, which any thread may keep. */
struct DSC_EXPORT station_progress {
    dsc_progress_report report{}; /*!< with its `cause` moved below */
    std::string cause;
    std::vector<station_progress> senders; /*!< of a receiver for several */

    static station_progress of(const dsc_progress_report &report);
    static station_progress of(const dsc_station *station);
    bool has_ended() const { return report.phase >= DSC_SUCCEEDED; }
};

/*! The calls are optional. They come from the station's thread, and one that throws ends the
 * transfer.
 */
struct station_hooks {
    /*! Before a burst: the transmit gain, in dB from what it was at first. */
    std::function<void(double gain_db)> set_gain;
    /*! Sees each of the radio's samples before the station does. */
    std::function<void(const std::vector<gr_complex> &samples, bool follows_gap)> on_samples;
    /*! Once, before progress() shows the end. Without it, the cause of a failure is logged. */
    std::function<void(const station_progress &progress)> on_end;
    /*! Between steps, when the station may be used, as for core/policy.h. */
    std::function<void(dsc_station *station)> between_steps;
};

/*! One end of the two-way link. Input: what the radio hears. Output: bursts for it to send, between
 * `tx_sob` and `tx_eob` tags. It ends when the transfer does. */
class DSC_EXPORT station_block : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<station_block>;

    /*!
     * \param station a sender or a receiver, which only the block may then use until it ends
     * \param sample_rate of the bursts, in Hz
     * \param length_tag the key of a tag with each burst's length, as a Soapy Sink needs; or ""
     * \param hooks see station_hooks
     */
    static sptr make(std::shared_ptr<dsc_station> station, double sample_rate = 1e6,
                     const std::string &length_tag = "", station_hooks hooks = {});

    virtual station_progress progress() const = 0;
    /*! Ends the block for good. Once this returns, it calls neither the station nor a hook. */
    virtual void halt() = 0;
};

} // namespace gr::dsc

#endif
