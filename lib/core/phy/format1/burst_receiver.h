/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the project's own tools ask of a burst receiver, beyond its public functions. */
#ifndef DSC_PHY_FORMAT1_BURST_RECEIVER_H
#define DSC_PHY_FORMAT1_BURST_RECEIVER_H

#include <gnuradio/dsc/core/burst.h>

/* One that passes over longer bursts, and is far quicker to make. */
dsc_status dsc_burst_receiver_create_within(double sps, size_t most_payload,
                                            dsc_burst_receiver **receiver);

/* Whether it has a burst's header, and waits for the rest. */
bool dsc_burst_is_under_way(const dsc_burst_receiver *receiver);

#endif
