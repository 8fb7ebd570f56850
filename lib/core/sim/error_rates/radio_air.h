/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame's way through real radios. The simulation's fading is applied before the transmitter, and
 * its noise, less the radios' own, after the demodulator. So the codes can be measured below the
 * SNR at which a burst is found. */
#ifndef DSC_SIM_ERROR_RATES_RADIO_AIR_H
#define DSC_SIM_ERROR_RATES_RADIO_AIR_H

#include "base/complex.h"
#include "sim/error_rates/radio_hop.h"

typedef struct {
    dsc_radio_link *link;
    const dsc_test_bench *bench;
    size_t symbols;
    dsc_channel_settings settings;
    dsc_channel *channel; /* the caller destroys it */
    float scale;
    dsc_complex *sent, *assumed;
    bool has_assumed;
} dsc_air_hop;

dsc_status dsc_air_hop_init(dsc_air_hop *hop, dsc_test_bench *bench, size_t symbols,
                            dsc_radio_link *link, const dsc_channel_settings *channel);

/* If it is heard, it replaces the bench's symbols and gains. */
dsc_status dsc_air_hop_carry(const dsc_air_hop *hop, dsc_frame_number number, bool *is_heard);

#endif
