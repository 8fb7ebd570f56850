/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame's way through the burst transmitter, a simulated path or real radios, and the burst
 * receiver. */
#ifndef DSC_SIM_ERROR_RATES_RADIO_HOP_H
#define DSC_SIM_ERROR_RATES_RADIO_HOP_H

#include "base/fail.h"
#include "sim/error_rates/radio_link.h"
#include "sim/error_rates/simulate.h"
#include "sim/error_rates/test_bench.h"

typedef struct dsc_radio_hop dsc_radio_hop;

/* They differ only where the sender is on another host. */
typedef struct {
    uint64_t sent;    /* decides the source and the fading */
    uint64_t counted; /* decides the noise that is added */
} dsc_frame_number;

/* Even one that failed must be released, and before the bench, whose pool holds it. */
dsc_status dsc_radio_hop_create(dsc_test_bench *bench, size_t symbols, const dsc_radio_path *path,
                                const dsc_channel_settings *channel, dsc_radio_hop **hop);
void dsc_radio_hop_release(const dsc_radio_hop *hop);

/* Says that a sender on another host sends the bench's present symbols, whatever it holds later. */
void dsc_radio_hop_assume_sent(dsc_radio_hop *hop);

/* Replaces the bench's symbols and gains by what was heard of them. Those of a missed burst are
 * NaN. */
dsc_status dsc_radio_hop_carry(dsc_radio_hop *hop, dsc_frame_number number,
                               dsc_reception *reception, dsc_tally *tally);

#endif
