/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst receiver of air format 1: its internal functions, beyond the public ones in burst.h. */
#ifndef DSC_PHY_FORMAT1_BURST_RECEIVER_H
#define DSC_PHY_FORMAT1_BURST_RECEIVER_H

#include <gnuradio/dsc/core/burst.h>

/* A receiver that skips bursts of more than `most_payload` symbols. Its smaller buffers make it
 * much quicker to create. */
dsc_status dsc_burst_receiver_create_within(double sps, size_t most_payload,
                                            dsc_burst_receiver **receiver);

/* Whether it has a burst's header, and waits for the rest. */
bool dsc_burst_is_under_way(const dsc_burst_receiver *receiver);

#endif
