// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_AIR_EMULATOR_H
#define INCLUDED_DSC_AIR_EMULATOR_H

#include <gnuradio/dsc/core/status.h>
#include <gnuradio/hier_block2.h>

namespace gr::dsc
{

/*! The air between radios, in real time. Input n takes the bursts of radio n, each ended by a
 * `tx_eob` tag, and output n gives what it hears. Any of them may be left open.
 *
 * A burst with a `tx_time` tag is heard at that time, counted from the outputs' first sample. One
 * that comes too late for it is dropped, as by a USRP. */
class DSC_EXPORT air_emulator : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<air_emulator>;
    static constexpr double NO_INTERFERENCE_DB = -20;

    /*!
     * \param snr_db Es/N0 of a burst at the usual amplitude
     * \param doppler_hz of Rayleigh fading; 0 is none
     * \param interference_db of pulses, over a burst's power; NO_INTERFERENCE_DB or less is none
     * \param sample_rate in Hz
     * \param sps the radios' samples per symbol
     * \param seed of the noise and the fading
     * \param radios from 2 to DSC_MAX_SENDERS + 1
     */
    static sptr make(double snr_db = 15, double doppler_hz = 0,
                     double interference_db = NO_INTERFERENCE_DB, double sample_rate = 1e6,
                     double sps = 2, int64_t seed = 0, int radios = 2);

    virtual void set_snr_db(double snr_db) = 0;
    virtual void set_doppler_hz(double doppler_hz) = 0;
    virtual void set_interference_db(double interference_db) = 0;
    /*! Makes the path between two radios, both ways, so much stronger than `snr_db`. */
    virtual void set_path_gain_db(int one, int other, double gain_db) = 0;
};

} // namespace gr::dsc

#endif
