/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Monte Carlo runs of the adaptive link. */
#ifndef DSC_SIM_ADAPTATION_SIMULATE_LINK_H
#define DSC_SIM_ADAPTATION_SIMULATE_LINK_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/link.h>

#include "base/internal.h"

typedef struct {
    long frame_bits;
    double crossover;
    dsc_channel_settings channel; /* the receiver is given the true gains */
    dsc_selector_settings selector;
    double feedback_loss;
    int feedback_delay; /* transmissions that go out before the answer to one is heard */
    long patience;      /* as for dsc_sender_create(), but above 0 */
    dsc_link_scheme scheme;
    const char *modulation; /* as in dsc_receiver_settings */
    bool fixed_point;       /* likewise */
} dsc_link_simulation;

typedef struct {
    dsc_sender_counts sender;
    uint64_t frames_delivered; /* those that passed the CRC */
    uint64_t undetected_errors;
} dsc_link_tally;

/* Sends `frames` frames, unless the sender gives up. It probes while it waits. */
DSC_INTERNAL dsc_status dsc_simulate_link(const dsc_link_simulation *simulation, uint64_t frames,
                                          dsc_link_tally *tally);

/* The same for a DSTTCM sender that knows which modes each frame would pass in, and uses the
 * fastest. If there is none, it lets as much time go by as the fastest mode takes. */
DSC_INTERNAL dsc_status dsc_simulate_oracle(const dsc_link_simulation *simulation, uint64_t frames,
                                            dsc_link_tally *tally);

#endif
