// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef INCLUDED_DSC_FADING_CHANNEL_H
#define INCLUDED_DSC_FADING_CHANNEL_H

#include <gnuradio/dsc/core/status.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::dsc
{

/*! Flat fading and Gaussian noise. Outputs: 0 received symbols, 1 their true gains (optional). */
class DSC_EXPORT fading_channel : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<fading_channel>;

    /*!
     * \param channel "awgn", "rayleigh", "block-rayleigh", "rician" or "doppler"
     * \param snr_db Es/N0 for symbols of unit energy; infinity for no noise
     * \param k_factor rician: power of the line of sight over that of the scatter
     * \param doppler doppler: the largest shift over the symbol rate
     * \param block_symbols block-rayleigh: symbols per gain, or 0 for one per `dsc_frame` tag
     * \param seed the same seed gives the same gains and noise; with none, it takes its own
     */
    static sptr make(const std::string &channel = "rayleigh", double snr_db = 10,
                     double k_factor = 4, double doppler = 1e-3, long block_symbols = 0,
                     std::optional<int64_t> seed = {});

    virtual void set_channel(const std::string &channel) = 0;
    virtual void set_snr_db(double snr_db) = 0;
    virtual void set_k_factor(double k_factor) = 0;
    virtual void set_doppler(double doppler) = 0;
};

} // namespace gr::dsc

#endif
