/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the receivers of both air formats are made of, in the order of a sample's way. */
#ifndef DSC_PHY_RECEIVE_CHAIN_H
#define DSC_PHY_RECEIVE_CHAIN_H

#include "phy/acquisition/beacon_search.h"
#include "phy/demodulation/demodulator.h"

/* Start from {0}, and do not move it. */
typedef struct {
    dsc_matched_filter filter;
    dsc_sample_store store;
    dsc_beacon_search search;
    dsc_demodulator demodulator;
} dsc_receive_chain;

/* In symbols. */
typedef struct {
    size_t longest_burst, shortest_cell;
    size_t longest_wait; /* from a burst's end until it is demodulated */
} dsc_chain_limits;

/* Even one that failed must be released. */
dsc_status dsc_chain_init(dsc_receive_chain *chain, const dsc_burst_patterns *patterns, double sps,
                          dsc_chain_limits limits, dsc_pool *pool);
void dsc_chain_release(const dsc_receive_chain *chain);

/* Takes samples until it needs searching, and returns how many. It keeps all that a burst needs
 * which begins at sample `kept` or later. */
size_t dsc_chain_push(dsc_receive_chain *chain, const dsc_complex *samples, size_t count,
                      int64_t kept);

#endif
